//! Setting up the levels of an [`Outline`].

use std::sync::Arc;

use super::{Algebraic, Bottom, Count, Floor, Level, Multigrid, Outline, PointSmoother, Smoothing, Tally};
use crate::{
    Error, Krylov, Method, Smoother,
    fem::{Domain, Laplace, Transfer},
    patch::PatchSmoother,
    simd::Real,
};

impl<T: Real> Multigrid<T> {
    /// The cycle for `finest`, whose mesh was refined from `parents`, the coarsest first.
    pub fn new(finest: Arc<Laplace<T>>, parents: &[Arc<Domain>], method: &Method) -> Result<Self, Error> {
        let (space, top) = (finest.space(), (parents.len(), finest.space().degree()));
        let count = |(mesh, degree): (usize, usize)| {
            let (nodes, unknowns) = parents.get(mesh).unwrap_or(&space.domain).count_nodes(degree);
            Count { nodes: nodes as f64, unknowns: unknowns as f64 }
        };
        Self::build(&Outline::new(method, space.dim(), top, &count), finest.clone(), parents)
    }

    fn build(outline: &Outline, finest: Arc<Laplace<T>>, parents: &[Arc<Domain>]) -> Result<Self, Error> {
        let mut operators = vec![finest.clone()];
        for &(mesh, degree) in &outline.rungs[1..] {
            let above = &operators[operators.len() - 1].form;
            let is_parent = degree == above.space.degree();
            let form = if is_parent { above.on_parent(parents[mesh].clone()) } else { above.at_degree(degree) }?;
            operators.push(Arc::new(Laplace::new(form)));
        }
        let coarsest = &operators[operators.len() - 1];
        let bottom = match &outline.floor {
            Floor::Smooth => Bottom::Smooth,
            Floor::Assembled => {
                Bottom::Assembled(Algebraic::new(&Laplace::new(coarsest.form.clone()), finest.space())?)
            }
            Floor::Iterate(inner) => Bottom::Iterate {
                inner: Box::new(Self::build(inner, coarsest.clone(), &[])?),
                restart: outline.method.coarse_restart,
            },
        };
        let mut levels: Vec<Level<T>> = Vec::new();
        for (depth, laplace) in operators.into_iter().enumerate().rev() {
            let transfer = levels.last().map(|below| Transfer::new(below.laplace.space(), laplace.space()));
            let smoothing = (depth < outline.smoothed().len()).then(|| smoothing(&laplace, outline)).transpose()?;
            let own = || if depth == 0 { Vec::new() } else { laplace.space().zeros() };
            levels.push(Level { b: own(), x: own(), laplace, smoothing, transfer });
        }
        Ok(Self { levels, bottom, spare: finest.space().zeros(), tally: Tally::default() })
    }
}

fn smoothing<T: Real>(laplace: &Arc<Laplace<T>>, outline: &Outline) -> Result<Smoothing<T>, Error> {
    let (method, steps) = (&outline.method, outline.method.steps(outline.rungs[0].1));
    Ok(match method.smoother {
        _ if outline.has_patches(laplace.space().degree()) => Smoothing::Patch {
            smoother: PatchSmoother::new(laplace, method)?,
            sweeps: steps,
            mirrored: matches!(method.solver, Krylov::Cg | Krylov::Fcg),
        },
        Smoother::Patch => Smoothing::Point(PointSmoother::chebyshev(laplace, 4, None)),
        Smoother::Jacobi => Smoothing::Point(PointSmoother::jacobi(laplace, steps, method.omega)),
        Smoother::Chebyshev => Smoothing::Point(PointSmoother::chebyshev(laplace, steps, method.smoothing_range)),
    })
}
