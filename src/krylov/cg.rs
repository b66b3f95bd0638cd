//! Conjugate gradients, plain and flexible.

use faer::Mat;

use super::{Recurrence, Start, System};
use crate::{basis::eigen, simd::Real, vector};

pub(super) struct Cg<T> {
    flexible: bool,
    /// Under the preconditioned rule `z` is needed to judge a step, so it is ready before the next one.
    z_is_ahead: bool,
    r: Vec<T>,
    z: Vec<T>,
    direction: Vec<T>,
    /// `A` times the direction.
    image: Vec<T>,
    /// The last step's r·z and p·Ap.
    last: Option<(f64, f64)>,
    /// Each step's α and β.
    coefficients: Vec<(f64, f64)>,
}

impl<T: Real> Cg<T> {
    pub fn new(start: Start<T>, flexible: bool) -> Self {
        let len = start.residual.len();
        let zeros = || vector::zeros(len);
        Self {
            flexible,
            z_is_ahead: start.preconditioned.is_some(),
            r: start.residual,
            z: start.preconditioned.unwrap_or_else(zeros),
            direction: zeros(),
            image: zeros(),
            last: None,
            coefficients: Vec::new(),
        }
    }
}

impl<T: Real> Recurrence<T> for Cg<T> {
    fn step(&mut self, system: &mut dyn System<T>, _: &[T], x: &mut [T]) -> Result<f64, String> {
        if !self.z_is_ahead {
            system.precondition(&self.r, &mut self.z);
        }
        let rz = vector::dot(&self.r, &self.z);
        if !rz.is_finite() {
            return Ok(f64::INFINITY);
        }
        if rz == 0.0 || (rz < 0.0 && !self.flexible) {
            return Err(format!(
                "the preconditioner is not positive definite (r·z = {rz:.1e}), as CG needs; try gmres"
            ));
        }
        let beta = match self.last {
            None => 0.0,
            Some((_, energy)) if self.flexible => -vector::dot(&self.z, &self.image) / energy,
            Some((last_rz, _)) => rz / last_rz,
        };
        let b = T::of(beta);
        vector::update([&mut self.direction], [&self.z], move |[p], [z]| [z + b * p]);
        system.apply(&self.direction, &mut self.image);
        let energy = vector::dot(&self.direction, &self.image);
        if energy <= 0.0 {
            return Err(format!("a search direction has no energy (p·Ap = {energy:.1e})"));
        }
        let alpha = rz / energy;
        if !alpha.is_normal() {
            return Ok(f64::INFINITY);
        }
        let a = T::of(alpha);
        vector::update([x, &mut self.r], [&self.direction, &self.image], move |[x, r], [p, ap]| {
            [x + a * p, r - a * ap]
        });
        self.last = Some((rz, energy));
        self.coefficients.push((alpha, beta));
        if self.z_is_ahead {
            system.precondition(&self.r, &mut self.z);
        }
        Ok(vector::norm(if self.z_is_ahead { &self.z } else { &self.r }))
    }

    fn coefficients(&self) -> &[(f64, f64)] {
        &self.coefficients
    }
}

/// The eigenvalues of the Lanczos matrix that the steps' α and β make.
pub(super) fn ritz_values(steps: &[(f64, f64)]) -> Vec<f64> {
    let lanczos = Mat::from_fn(steps.len(), steps.len(), |i, j| match (i, i.abs_diff(j)) {
        (0, 0) => 1.0 / steps[0].0,
        (_, 0) => 1.0 / steps[i].0 + steps[i].1 / steps[i - 1].0,
        (_, 1) => steps[i.max(j)].1.sqrt() / steps[i.min(j)].0,
        _ => 0.0,
    });
    if !steps.is_empty() && lanczos.is_all_finite() { eigen(lanczos.as_ref()).0 } else { Vec::new() }
}
