//! Which levels a method's cycle has.

use std::sync::Arc;

use super::{Algebraic, Bottom, Cholesky, Level, Multigrid, PointSmoother, Smoothing};
use crate::{
    Coarse, Coarsening, Error, Krylov, Local, Method, Smoother,
    basis::degree_ladder,
    fem::{Domain, Form, Laplace, Transfer},
    patch::PatchSmoother,
    simd::Real,
};

impl<T: Real> Multigrid<T> {
    /// The cycle for `finest`, whose mesh was refined from `parents`, the coarsest first.
    pub fn new(finest: Arc<Laplace<T>>, parents: &[Arc<Domain>], method: &Method) -> Result<Self, Error> {
        let mut chain = Chain(vec![finest.form.clone()]);
        let top = finest.form.clone();
        let assembled = |laplace: &Arc<Laplace<T>>| {
            Algebraic::new(&Laplace::new(laplace.form.clone()), &top.space).map(Bottom::Assembled)
        };
        if method.single_patch && method.smoother == Smoother::Patch {
            return chain.build(finest, method, |_| Ok(Bottom::Smooth));
        }
        if method.coarsening == Coarsening::Degree {
            chain.descend_degrees(method)?;
            for parent in parents.iter().rev() {
                let space = &chain.last().space;
                if !Cholesky::is_cheap(space.dim(), space.unknowns() as f64, finest.space().dofs() as f64) {
                    chain.0.push(chain.last().on_parent(parent.clone())?);
                }
            }
            return chain.build(finest, method, assembled);
        }
        for parent in parents.iter().rev() {
            chain.0.push(chain.last().on_parent(parent.clone())?);
        }
        match method.coarse {
            Coarse::Gmres => chain.build(finest, method, |laplace| {
                let method = Method { solver: Krylov::Gmres, ..method.clone() };
                let sweep =
                    Chain(vec![laplace.form.clone()]).build(laplace.clone(), &method, |_| Ok(Bottom::Smooth))?;
                Ok(Bottom::Iterate(Box::new(sweep)))
            }),
            Coarse::Auto if !parents.is_empty() && finest.space().degree() > 1 => {
                chain.build(finest, method, |laplace| {
                    let space = laplace.space();
                    if Algebraic::is_direct(space.dim(), space.degree(), space.dofs() as f64) {
                        return assembled(laplace);
                    }
                    // The solve is accurate whatever preconditions it, so take the fastest and most robust cycle.
                    let method = Method { local: Local::Harmonic, ..Method::default() };
                    Ok(Bottom::Iterate(Box::new(Self::new(laplace.clone(), &[], &method)?)))
                })
            }
            Coarse::Auto | Coarse::Cycle => {
                chain.descend_degrees(method)?;
                chain.build(finest, method, assembled)
            }
        }
    }
}

/// The forms of the levels, from the finest down.
struct Chain(Vec<Arc<Form>>);

impl Chain {
    fn last(&self) -> &Form {
        &self.0[self.0.len() - 1]
    }

    /// Goes down to degree 1. Patches leave only error that degree 1 can hold; point smoothers need the steps between.
    fn descend_degrees(&mut self, method: &Method) -> Result<(), Error> {
        let lower = degree_ladder(self.last().space.degree()).rev().skip(1);
        for degree in lower.filter(|&degree| degree == 1 || method.smoother != Smoother::Patch) {
            self.0.push(self.last().at_degree(degree)?);
        }
        Ok(())
    }

    fn build<T: Real>(
        self,
        finest: Arc<Laplace<T>>,
        method: &Method,
        bottom: impl FnOnce(&Arc<Laplace<T>>) -> Result<Bottom<T>, Error>,
    ) -> Result<Multigrid<T>, Error> {
        let degree = finest.space().degree();
        let coarser = self.0.into_iter().skip(1).rev().map(|form| Arc::new(Laplace::new(form)));
        let operators: Vec<_> = coarser.chain([finest]).collect();
        let bottom = bottom(&operators[0])?;
        let mut levels: Vec<Level<T>> = Vec::new();
        for laplace in operators {
            let space = laplace.space();
            let transfer = levels.last().map(|below| Transfer::new(below.laplace.space(), space));
            let smoothed = transfer.is_some() || matches!(bottom, Bottom::Smooth);
            let smoothing = smoothed.then(|| smoothing(&laplace, method, degree)).transpose()?;
            levels.push(Level {
                b: space.zeros(),
                x: space.zeros(),
                spare: space.zeros(),
                laplace,
                smoothing,
                transfer,
            });
        }
        Ok(Multigrid { levels, bottom, operations: 0.0, coarse_miss: None })
    }
}

fn smoothing<T: Real>(laplace: &Arc<Laplace<T>>, method: &Method, finest_degree: usize) -> Result<Smoothing<T>, Error> {
    let steps = method.steps(finest_degree);
    Ok(match method.smoother {
        // Below the degree of the problem, a patch would be a single unknown bought with 2^dim cell visits.
        Smoother::Patch if laplace.space().degree() < finest_degree => {
            Smoothing::Point(PointSmoother::chebyshev(laplace, 4))
        }
        Smoother::Patch => Smoothing::Patch {
            smoother: PatchSmoother::new(laplace, method)?,
            sweeps: steps,
            mirrored: matches!(method.solver, Krylov::Cg | Krylov::Fcg),
        },
        Smoother::Jacobi => Smoothing::Point(PointSmoother::jacobi(laplace, steps, method.omega)),
        Smoother::Chebyshev => Smoothing::Point(PointSmoother::chebyshev(laplace, steps)),
    })
}
