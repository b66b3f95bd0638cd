//! Point smoothers: polynomials in D⁻¹A.

use crate::{
    Krylov, Method,
    fem::Laplace,
    krylov::{Iteration, System},
    random::{Purpose, Random},
    simd::Real,
    vector,
};

/// Lanczos approaches the largest eigenvalue from below, and a polynomial amplifies what lies above its interval.
const SAFETY: f64 = 1.1;
const LANCZOS_STEPS: usize = 8;
/// For a polynomial that leaves [−1, 1] just above its interval: one of the first kind, or one of high degree. On
/// distorted Kershaw meshes, eight steps make such a cycle indefinite in one draw of fifty.
const CAREFUL_LANCZOS_STEPS: usize = 20;

/// Steps `d = keep d + push D⁻¹(b − A x)`, `x += d`.
pub(crate) struct PointSmoother<T> {
    inverse_diagonal: Vec<T>,
    /// `keep` and `push` for each step.
    steps: Vec<(T, T)>,
    direction: Vec<T>,
}

impl<T: Real> PointSmoother<T> {
    /// Without a given `omega`, the one that damps the upper half of the spectrum best.
    pub fn jacobi(laplace: &Laplace<T>, steps: usize, omega: Option<f64>) -> Self {
        let inverse_diagonal = laplace.inverse_diagonal();
        let omega = omega.unwrap_or_else(|| 4.0 / (3.0 * spectral_bound(laplace, &inverse_diagonal, LANCZOS_STEPS)));
        Self::new(inverse_diagonal, std::iter::repeat_n((0.0, omega), steps))
    }

    /// Chebyshev's polynomial of the first kind, if a `range` gives its interval a lower end. Otherwise that of the
    /// fourth kind, which needs none (Lottes, arXiv:2202.08830).
    pub fn chebyshev(laplace: &Laplace<T>, degree: usize, range: Option<f64>) -> Self {
        let inverse_diagonal = laplace.inverse_diagonal();
        let lanczos_steps = if range.is_some() || degree > 7 { CAREFUL_LANCZOS_STEPS } else { LANCZOS_STEPS };
        let bound = spectral_bound(laplace, &inverse_diagonal, lanczos_steps);
        let steps = (0..degree).map(|k| range.map_or(fourth_kind(k as f64), |range| first_kind(k as f64, range)));
        Self::new(inverse_diagonal, steps.map(|(keep, push)| (keep, push / bound)))
    }

    fn new(inverse_diagonal: Vec<T>, steps: impl Iterator<Item = (f64, f64)>) -> Self {
        let steps = steps.map(|(keep, push)| (T::of(keep), T::of(push))).collect();
        Self { direction: vector::zeros(inverse_diagonal.len()), inverse_diagonal, steps }
    }

    /// Improves `x`, or with `from_zero` sets it. Returns the additions and multiplications that it took.
    pub fn smooth(&mut self, laplace: &Laplace<T>, b: &[T], x: &mut [T], image: &mut [T], from_zero: bool) -> f64 {
        let (inverse, d) = (&self.inverse_diagonal[..], &mut self.direction[..]);
        for (index, &(keep, push)) in self.steps.iter().enumerate() {
            if index == 0 && from_zero {
                vector::update([x, d], [b, inverse], move |_, [b, inverse]| [push * inverse * b; 2]);
                continue;
            }
            laplace.apply(x, image);
            vector::update([x, d], [b, inverse, image], move |[x, d], [b, inverse, image]| {
                let d = keep * d + push * inverse * (b - image);
                [x + d, d]
            });
        }
        let steps = self.steps.len() as f64;
        (steps - f64::from(u8::from(from_zero))) * laplace.operations() + steps * 6.0 * x.len() as f64
    }
}

/// `keep` and `push` of step `k`, for eigenvalues up to 1.
fn fourth_kind(k: f64) -> (f64, f64) {
    ((2.0 * k - 1.0).max(0.0) / (2.0 * k + 3.0), (8.0 * k + 4.0) / (2.0 * k + 3.0))
}

/// The same, for eigenvalues from `1 / range` to 1.
fn first_kind(k: f64, range: f64) -> (f64, f64) {
    let (centre, radius) = ((1.0 + range.recip()) / 2.0, (1.0 - range.recip()) / 2.0);
    let at_zero = |degree: f64| (degree * (centre / radius).acosh()).cosh();
    if k == 0.0 {
        return (0.0, centre.recip());
    }
    (at_zero(k - 1.0) / at_zero(k + 1.0), 2.0 / radius * at_zero(k) / at_zero(k + 1.0))
}

/// A little more than the largest eigenvalue of D⁻¹A, from the Lanczos matrix that CG builds.
fn spectral_bound<T: Real>(laplace: &Laplace<T>, inverse_diagonal: &[T], steps: usize) -> f64 {
    struct Scaled<'a, T: Real>(&'a Laplace<T>, &'a [T]);

    impl<T: Real> System<T> for Scaled<'_, T> {
        fn apply(&mut self, x: &[T], y: &mut [T]) {
            self.0.apply(x, y);
        }

        fn precondition(&mut self, r: &[T], z: &mut [T]) {
            vector::update([z], [r, self.1], |_, [r, inverse]| [r * inverse]);
        }
    }

    let mut random = Random::new(0, Purpose::Eigenvalue);
    // Weighted so that the modes of stiff and of soft regions are equally present.
    let noise =
        inverse_diagonal.iter().map(|&d| if d == T::ZERO { d } else { T::of(random.signed() / d.get().sqrt()) });
    let method = Method { solver: Krylov::Cg, max_iterations: steps, tolerance: 1e-30, ..Method::default() };
    let mut system = Scaled(laplace, inverse_diagonal);
    let mut iteration = Iteration::new(&mut system, &method, noise.collect(), None);
    let mut largest: f64 = 1.0;
    while iteration.outcome.is_none() {
        iteration.step(&mut system);
        largest = iteration.ritz_values().into_iter().fold(largest, f64::max);
    }
    SAFETY * largest
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the steps leave of a unit error whose eigenvalue is `lambda`.
    fn left(steps: impl Iterator<Item = (f64, f64)>, lambda: f64) -> f64 {
        let step = |(error, d): (f64, f64), (keep, push): (f64, f64)| {
            let d = keep * d + push * lambda * error;
            (error - d, d)
        };
        steps.fold((1.0, 0.0), step).0
    }

    #[test]
    fn the_steps_make_chebyshevs_polynomials() {
        for (degree, angle) in [(1, 0.3f64), (2, 3.0), (5, 1.1), (12, 0.1), (100, 2.0)] {
            let (steps, n) = ((0..degree).map(f64::from), f64::from(degree));
            let fourth = ((n + 0.5) * angle).sin() / (angle / 2.0).sin() / (2.0 * n + 1.0);
            assert!((left(steps.clone().map(fourth_kind), (1.0 - angle.cos()) / 2.0) - fourth).abs() < 1e-12);
            for range in [2.0f64, 300.0, 1e4] {
                let rate = (range.sqrt() - 1.0) / (range.sqrt() + 1.0);
                let first = (n * angle).cos() * 2.0 / (rate.powf(n) + rate.powf(-n));
                let lambda = (1.0 + 1.0 / range - (1.0 - 1.0 / range) * angle.cos()) / 2.0;
                assert!((left(steps.clone().map(|k| first_kind(k, range)), lambda) - first).abs() < 1e-10);
            }
        }
    }
}
