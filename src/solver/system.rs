//! The operator and the chosen preconditioner, as the outer iteration sees them.

use std::sync::Arc;

use super::discretise::{Discrete, power_of_two};
use crate::{
    Error, Krylov, Local, Method, Precision, Preconditioner, Residual, Smoother,
    fem::Laplace,
    krylov::System,
    multigrid::{Multigrid, Tally},
    vector,
};

/// Past this ratio of μ, the rounding of stiff cells in `f32` drowns the residual of soft ones.
const SINGLE_CONTRAST: f64 = 1e3;

/// Past this ratio of a cell's edges, the same goes for its stiff and its soft direction.
const SINGLE_ASPECT: f64 = 100.0;

pub(crate) enum Inverse {
    Identity,
    Diagonal(Vec<f64>),
    Double(Multigrid<f64>),
    /// With the right-hand side and the solution of its finest level.
    Single(Multigrid<f32>, [Vec<f32>; 2]),
}

pub(crate) struct Preconditioned {
    pub laplace: Arc<Laplace<f64>>,
    pub inverse: Inverse,
    /// Additions and multiplications so far, apart from the cycle's.
    operations: f64,
    warnings: Vec<String>,
}

impl Preconditioned {
    pub(super) fn new(discrete: &Discrete, method: &Method) -> Result<Self, Error> {
        let (laplace, mut warnings) = (discrete.laplace.clone(), Vec::new());
        let inverse = match method.preconditioner {
            Preconditioner::None => Inverse::Identity,
            Preconditioner::Diagonal => Inverse::Diagonal(laplace.inverse_diagonal()),
            Preconditioner::Multigrid => {
                if (method.solver, method.smoother, method.local) == (Krylov::Cg, Smoother::Patch, Local::Cartesian) {
                    warnings.push("local=cartesian is symmetric only on undistorted patches without a jump, and cg assumes symmetry; fcg does not".into());
                }
                match (method.precision == Precision::Mixed).then(|| needs_double(discrete, method)) {
                    Some(None) => {
                        let single = Arc::new(Laplace::new(laplace.form.clone()));
                        let vectors = [(); 2].map(|()| laplace.space().zeros());
                        Inverse::Single(Multigrid::new(single, &discrete.parents, method)?, vectors)
                    }
                    reason => {
                        let reason = reason.flatten();
                        warnings.extend(
                            reason.map(|reason| format!("the cycle runs in double precision after all: {reason}")),
                        );
                        Inverse::Double(Multigrid::new(laplace.clone(), &discrete.parents, method)?)
                    }
                }
            }
        };
        Ok(Self { laplace, inverse, operations: 0.0, warnings })
    }

    pub fn tally(&self) -> Tally {
        match &self.inverse {
            Inverse::Double(cycle) => cycle.tally,
            Inverse::Single(cycle, _) => cycle.tally,
            _ => Tally::default(),
        }
    }

    pub fn operations(&self) -> f64 {
        self.operations + self.tally().operations
    }

    pub fn warnings(&self) -> Vec<String> {
        let miss = self.tally().coarse_miss.map(|left| {
            format!("a coarse solve stopped at a residual of {left:.1e}, so the cycle is not linear; only fcg, and gmres on the true residual, allow for that")
        });
        self.warnings.iter().cloned().chain(miss).collect()
    }
}

/// Why the cycle cannot run in `f32`, if it cannot.
fn needs_double(discrete: &Discrete, method: &Method) -> Option<String> {
    if method.residual == Residual::Preconditioned {
        return Some("the preconditioned residual cannot fall below the cycle's own rounding".into());
    }
    let first = discrete.parents.first().map_or(discrete.laplace.space().mesh(), |domain| &domain.mesh);
    let aspect = (0..first.cell_count()).map(|cell| first.aspect(cell)).fold(1.0, f64::max);
    if aspect > SINGLE_ASPECT {
        return Some(format!(
            "a cell is {aspect:.0} times as long as it is wide, more than 32-bit numbers can resolve"
        ));
    }
    let contrast = discrete.contrast;
    (contrast > SINGLE_CONTRAST)
        .then(|| format!("μ varies by a factor of {contrast:.1e}, more than 32-bit numbers can resolve"))
}

impl System<f64> for Preconditioned {
    fn apply(&mut self, x: &[f64], y: &mut [f64]) {
        self.laplace.apply(x, y);
        self.operations += self.laplace.operations();
    }

    fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        match &mut self.inverse {
            Inverse::Identity => z.copy_from_slice(r),
            Inverse::Diagonal(inverse) => {
                vector::update([z], [r, inverse], |_, [r, inverse]| [r * inverse]);
                self.operations += r.len() as f64;
            }
            Inverse::Double(cycle) => cycle.precondition(r, z),
            Inverse::Single(cycle, [b, x]) => {
                // Scaled into the range of `f32`.
                let size = Some(vector::norm(r)).filter(|size| size.is_normal()).map_or(1.0, power_of_two);
                vector::set_scaled(b, size.recip(), r);
                cycle.precondition(b, x);
                vector::set_scaled(z, size, x);
            }
        }
    }
}
