//! The automatic choice of a method, from measured properties of the problem. docs/method.md has it as a table.

use super::setup::{Setup, double_precision_cause};
use crate::{
    Coarse, Coarsening, Error, Krylov, Local, Method, OnePatch, Precision, Preconditioner, Problem, Smoother,
    discrete::Survey,
};

/// A mesh is stretched if a cell has this aspect ratio or shear. Random distortion and split simplices stay below it.
const STRETCHED: f64 = 6.0;
/// A mesh is sheared if this share of its cells is. Kershaw's mesh is sheared for ε ≤ 0.5, where it takes three times
/// the iterations of a uniform mesh.
const SHEARED_SHARE: f64 = 0.1;
/// The direct solver is taken for a hard problem if it needs at most so many operations for each node. That is about 400
/// applications of the operator, which is what the iterative methods take there.
const DIRECT_OPERATIONS: f64 = 6e4;
/// Chebyshev's degree on a sheared mesh, where no coarse level relieves the smoother. It was the fastest on Kershaw's
/// mesh at ε = 0.3.
const LONG_POLYNOMIAL: usize = 12;
/// That polynomial smooths the eigenvalues in [λmax / WIDE_RANGE, λmax]. So wide an interval damps high frequencies
/// less and needs at least nine iterations, so it is used only from [`WIDE_RANGE_DEGREE`] on.
const WIDE_RANGE: f64 = 400.0;
const WIDE_RANGE_DEGREE: usize = 5;
/// From this degree on the harmonic basis takes less work than Chebyshev smoothing. At degree 2 they draw.
const HARMONIC_DEGREE: usize = 3;
/// And up to this c h² / μ. The basis is far from orthogonal in the mass matrix: at 40 it takes a fifth more work, and at
/// 4000 four times as much.
const HARMONIC_REACTION: f64 = 10.0;
/// And up to this ratio of μ inside a cell. In 3D it takes a tenth to two fifths of the time of exact patches at 100, and about
/// as long at 1000.
const HARMONIC_CONTRAST: f64 = 120.0;

/// The methods that the automatic choice takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    /// Flexible CG round an inner CG in the harmonic basis. The others are linear preconditioners under CG.
    Harmonic,
    /// p-multigrid with Chebyshev smoothing.
    Regular,
    /// h-multigrid with a Chebyshev smoother of high degree.
    Sheared,
    SemiCoarsened,
    ExactPatches,
    Direct,
}

impl Family {
    /// The family for a problem that may take `memory` bytes.
    pub fn choose(survey: &Survey, memory: u64) -> Self {
        let linear = Self::choose_linear(survey, memory);
        let suits_basis = linear != Self::Direct
            && Self::for_shapes(survey) != Self::SemiCoarsened
            && survey.size.degree >= HARMONIC_DEGREE
            && survey.reaction <= HARMONIC_REACTION
            && survey.cut_contrast <= HARMONIC_CONTRAST;
        if suits_basis && Self::Harmonic.fits(survey, memory) { Self::Harmonic } else { linear }
    }

    /// The same among the linear preconditioners.
    pub fn choose_linear(survey: &Survey, memory: u64) -> Self {
        let iterative = if survey.cut_share > 0.0 { Self::ExactPatches } else { Self::for_shapes(survey) };
        let is_cheap = || survey.first.cost(&survey.size).operations <= DIRECT_OPERATIONS * survey.size.nodes;
        if iterative != Self::Regular && is_cheap() && Self::Direct.fits(survey, memory) {
            Self::Direct
        } else {
            iterative
        }
    }

    /// The iterative family that suits the shapes of the cells.
    pub fn for_shapes(survey: &Survey) -> Self {
        if survey.shapes.aspect.max(survey.shapes.shear) >= STRETCHED {
            Self::SemiCoarsened
        } else if survey.shapes.sheared_share >= SHEARED_SHARE {
            Self::Sheared
        } else {
            Self::Regular
        }
    }

    fn fits(self, survey: &Survey, memory: u64) -> bool {
        Setup::new(&self.method(survey, memory), survey, None).is_ok_and(|setup| setup.bytes(survey, 0, 0) <= memory)
    }

    pub fn method(self, survey: &Survey, memory: u64) -> Method {
        let base = Method {
            solver: Krylov::Cg,
            smoother: Smoother::Chebyshev,
            local: Local::Harmonic,
            cycles: 0,
            coarse: Coarse::Cycle,
            coarsening: Coarsening::Degree,
            fallback_memory: Some(memory),
            ..Method::default()
        };
        let precision =
            if double_precision_cause(&base, survey).is_some() { Precision::Double } else { Precision::Mixed };
        let base = Method { precision, ..base };
        let long = Method {
            smoothing_steps: Some(LONG_POLYNOMIAL),
            smoothing_range: (survey.size.degree >= WIDE_RANGE_DEGREE).then_some(WIDE_RANGE),
            ..base.clone()
        };
        match self {
            Self::Harmonic => Method { solver: Krylov::Fcg, preconditioner: Preconditioner::Harmonic, ..base },
            Self::Regular => base,
            Self::Sheared => {
                // Solving level 1 accurately pays only if a factor does it.
                let accurate = Method { coarsening: Coarsening::Mesh, coarse: Coarse::Auto, ..long };
                let is_factored = Setup::new(&accurate, survey, None).is_ok_and(|setup| setup.factors_coarsest());
                Method { coarse: if is_factored { Coarse::Auto } else { Coarse::Cycle }, ..accurate }
            }
            Self::SemiCoarsened => {
                let is_sheared = survey.shapes.sheared_share >= SHEARED_SHARE;
                Method { coarsening: Coarsening::Semi, ..if is_sheared { long } else { base } }
            }
            Self::ExactPatches => Method { smoother: Smoother::Patch, cycles: 1, ..base },
            Self::Direct => Method { preconditioner: Preconditioner::Direct, precision: Precision::Double, ..base },
        }
    }

    /// The families to move on to if a method of this module stalls, in their order.
    fn stronger_than(method: &Method, survey: &Survey) -> &'static [Self] {
        match (method.preconditioner, method.smoother, method.coarsening) {
            (Preconditioner::Direct, ..) => &[],
            // On cut cells semi-coarsening is no faster than going on.
            (_, Smoother::Chebyshev, Coarsening::Degree) if survey.cut_share == 0.0 => {
                &[Self::SemiCoarsened, Self::Direct]
            }
            _ => &[Self::Direct],
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Harmonic => "the harmonic basis",
            Self::Regular | Self::Sheared => "multigrid",
            Self::SemiCoarsened => "semi-coarsening",
            Self::ExactPatches => "the patch smoother",
            Self::Direct => "the direct solver",
        }
    }
}

impl Method {
    /// The fastest method for a problem, as far as its mesh and its coefficients tell, among those that fit in `memory`
    /// bytes. If it stalls, the solver moves on to a stronger one and says so in its warnings.
    ///
    /// ```
    /// use patchmg::{Mesh, Method, Problem, Solver};
    ///
    /// let problem = Problem::new(Mesh::kershaw(2, 0.05)?, 7);
    /// let mut solver = Solver::new(&problem, &Method::automatic(&problem, 1 << 30)?)?;
    /// assert!(solver.solve().is_converged());
    /// # Ok::<(), patchmg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the degree is out of range, the problem names a group or a cell that its mesh does not have, or a
    /// [`Term::Tensor`](crate::Term::Tensor) has an index above 2.
    pub fn automatic(problem: &Problem, memory: u64) -> Result<Self, Error> {
        let survey = Survey::new(problem, problem.hierarchy.levels().len() - 1)?;
        Ok(Family::choose(&survey, memory).method(&survey, memory))
    }

    /// The next stronger method that fits, with the same outer iteration. None unless this one was chosen automatically.
    /// The direct solver is offered only if its factor takes at most so many operations.
    pub(super) fn fallback(&self, survey: &Survey, operations: f64) -> Option<(Family, Self)> {
        let memory = self.fallback_memory?;
        let pays = |family| family != Family::Direct || survey.first.cost(&survey.size).operations <= operations;
        let family =
            *Family::stronger_than(self, survey).iter().find(|&&family| pays(family) && family.fits(survey, memory))?;
        let Self { solver, residual, tolerance, strict_tolerance, max_iterations, restart, .. } = *self;
        let method = Self {
            solver,
            residual,
            tolerance,
            strict_tolerance,
            max_iterations,
            restart,
            ..family.method(survey, memory)
        };
        Some((family, Self { one_patch: OnePatch::GlobalCycle, ..method }))
    }
}
