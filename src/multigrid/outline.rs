//! Which levels a method's cycle has. The cycle is built from this, and its memory is estimated from it.

use super::{Algebraic, Cholesky};
use crate::{Coarse, Coarsening, Krylov, Local, Method, Smoother, basis::degree_ladder};

/// The mesh of a level, counted from 0, and the degree on it.
pub(crate) type Rung = (usize, usize);

/// The size of a level, for the choices that depend on it.
pub(crate) struct Count {
    pub nodes: f64,
    pub unknowns: f64,
}

pub(crate) struct Outline {
    pub method: Method,
    /// From the finest down.
    pub rungs: Vec<Rung>,
    pub floor: Floor,
}

/// What is done on the coarsest level.
pub(crate) enum Floor {
    Smooth,
    Assembled,
    /// GMRES, preconditioned by a cycle of its own.
    Iterate(Box<Outline>),
}

impl Outline {
    pub fn new(method: &Method, dim: usize, top: Rung, count: &dyn Fn(Rung) -> Count) -> Self {
        let (finest, degree) = top;
        let alone = |method: Method, rung: Rung| Self { method, rungs: vec![rung], floor: Floor::Smooth };
        if method.single_patch && method.smoother == Smoother::Patch {
            return alone(method.clone(), top);
        }
        // Patches leave only error that degree 1 can hold; point smoothers need the steps between.
        let lower = degree_ladder(degree).rev().skip(1).filter(|&q| q == 1 || method.smoother != Smoother::Patch);
        let (mut rungs, parents) = (vec![top], (0..finest).rev());
        if method.coarsening == Coarsening::Degree {
            // Only one thread works on the factor, so it must be cheap beside the share of one among many.
            let nodes = count(top).nodes / 16.0;
            let is_dear = |&parent: &usize| !Cholesky::is_cheap(dim, count((parent + 1, 1)).unknowns, nodes);
            rungs.extend(lower.map(|q| (finest, q)).chain(parents.take_while(is_dear).map(|mesh| (mesh, 1))));
            return Self { method: method.clone(), rungs, floor: Floor::Assembled };
        }
        rungs.extend(parents.map(|mesh| (mesh, degree)));
        let first = (0, degree);
        let floor = match method.coarse {
            Coarse::Gmres => Floor::Iterate(Box::new(alone(Method { solver: Krylov::Gmres, ..method.clone() }, first))),
            Coarse::Auto if finest > 0 && degree > 1 => {
                if Algebraic::is_direct(dim, degree, count(first).nodes) {
                    Floor::Assembled
                } else {
                    // The solve is accurate whatever preconditions it, so take the fastest and most robust cycle.
                    let method = Method { local: Local::Harmonic, ..Method::default() };
                    Floor::Iterate(Box::new(Self::new(&method, dim, first, count)))
                }
            }
            Coarse::Auto | Coarse::Cycle => {
                rungs.extend(lower.map(|q| (0, q)));
                Floor::Assembled
            }
        };
        Self { method: method.clone(), rungs, floor }
    }

    /// The rungs that have a smoother.
    pub fn smoothed(&self) -> &[Rung] {
        &self.rungs[..self.rungs.len() - usize::from(!matches!(self.floor, Floor::Smooth))]
    }

    /// Whether a smoothed level of this degree has patches. Below the degree of the problem, a patch would be a single
    /// unknown bought with `2^dim` cell visits.
    pub fn has_patches(&self, degree: usize) -> bool {
        self.method.smoother == Smoother::Patch && degree == self.rungs[0].1
    }
}
