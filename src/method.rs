//! How to solve: the outer iteration, the cycle and its smoothers. The defaults are the paper's.
//!
//! The *global cycle* is the multigrid cycle on the whole mesh. Its patch smoother solves each vertex patch (the cells
//! round a vertex) by a *local cycle* of p-multigrid. *Level 1* is the coarsest mesh.

use crate::{
    Error,
    choice::choice,
    cycle::CycleShape,
    krylov::{Krylov, Residual},
    patch::Local,
    smoother::{PatchUpdate, SmootherKind},
};

choice! {
    /// What the outer iteration is preconditioned by.
    Preconditioner {
        /// One multigrid cycle.
        Multigrid = "multigrid",
        /// The inverse of the diagonal.
        Diagonal = "diagonal",
        /// Nothing.
        None = "none",
        /// A sparse Cholesky factor of the whole problem, after static condensation.
        Direct = "direct",
        /// One cycle of classical algebraic multigrid on the low-order matrix between the nodes.
        Amg = "amg",
        /// A few digits from an inner CG in the harmonic basis, with a cycle for degree 1. It is not linear.
        Harmonic = "harmonic",
    }
}

choice! {
    /// How level 1 is solved.
    Coarse {
        /// Accurately, by the fastest means; but by `cycle` if it is the only level.
        Auto = "auto",
        /// By GMRES to 1e-10, preconditioned by one sweep: the paper's coarse solver.
        Gmres = "gmres",
        /// Roughly: the cycle goes on down to degree 1, which is factored or left to algebraic multigrid.
        Cycle = "cycle",
    }
}

choice! {
    /// What the global cycle coarsens first.
    Coarsening {
        /// The mesh, keeping the degree on every level, as in the paper.
        Mesh = "mesh",
        /// The degree, down to 1; then the mesh, until a sparse Cholesky factor is cheap.
        Degree = "degree",
        /// The degree, but only across stretched cells and not along them; then algebraic multigrid takes over.
        Semi = "semi",
    }
}

choice! {
    /// The arithmetic of the cycle. The outer iteration is always in double precision.
    Precision {
        /// 64-bit throughout.
        Double = "double",
        /// The cycle in 32-bit numbers, which are twice as many to a SIMD register.
        Mixed = "mixed",
    }
}

choice! {
    /// The first guess.
    Start {
        /// Zero.
        Zero = "zero",
        /// Random values at the nodes. Residuals are relative to the first, so the right-hand side may be zero.
        Random = "random",
        /// The result of full multigrid, which is about as accurate as the mesh allows.
        Fmg = "fmg",
    }
}

/// What the multigrid preconditioner is on a mesh that is a single vertex patch. Other meshes are not affected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnePatch {
    /// The same as on any mesh: pre-smoothing, a coarse-grid correction, and post-smoothing.
    GlobalCycle,
    /// The local cycle alone, as in the paper's experiments on one patch.
    LocalCycle,
}

/// The tolerance if none is given.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-8;

/// A solver's settings. Start from `Method::default()` or [`Method::automatic`], and change fields.
///
/// ```
/// use patchmg::{Krylov, Local, Method};
///
/// let mut method = Method::default();
/// method.solver = Krylov::Cg;
/// method.local = Local::Harmonic;
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Method {
    /// The outer iteration.
    pub solver: Krylov,
    /// The residual that `tolerance` applies to.
    pub residual: Residual,
    /// The factor by which the residual must fall.
    pub tolerance: f64,
    /// Whether a run fails when rounding errors keep the residual above the tolerance, even if the estimated error is
    /// small. `None` means `true` unless `tolerance` has its default value.
    pub strict_tolerance: Option<bool>,
    /// The largest number of outer iterations.
    pub max_iterations: usize,
    /// GMRES restarts after this many iterations, to bound its memory. With `None` it has no such limit.
    pub restart: Option<usize>,
    /// The first guess.
    pub start: Start,
    /// The seed of [`Start::Random`].
    pub seed: u64,
    /// What the outer iteration is preconditioned by.
    pub preconditioner: Preconditioner,
    /// The smoother of the global cycle.
    pub smoother: SmootherKind,
    /// The number of pre- and of post-smoothing sweeps, or the degree of the Chebyshev polynomial. `None` takes the
    /// smoother's default.
    pub smoothing_steps: Option<usize>,
    /// Sweeps before the coarse correction, in place of `smoothing_steps`.
    pub pre_smoothing: Option<usize>,
    /// Sweeps after the coarse correction, in place of `smoothing_steps`.
    pub post_smoothing: Option<usize>,
    /// With a range, Chebyshev's polynomial is of the first kind and smooths the eigenvalues in [λmax / range, λmax].
    /// Without, it is of the fourth kind.
    pub smoothing_range: Option<f64>,
    /// The smoother of the local cycle, the p-multigrid cycle that solves a vertex patch.
    pub local: Local,
    /// The number of local V-cycles per patch, the paper's N_MG. With 0, a patch gets one step of the local smoother
    /// instead; [`Local::Harmonic`] takes up to four steps on sheared cells if `omega` is not given.
    pub cycles: usize,
    /// Whether the patch corrections are combined multiplicatively or additively.
    pub patch_update: PatchUpdate,
    /// The memory, in gigabytes, for Cholesky factors of the patches in which μ varies strongly inside a cell.
    pub exact_memory: f64,
    /// The damping factor ω of the smoother; for the patch smoother, that of its local smoother. `None` takes the
    /// smoother's default.
    pub omega: Option<f64>,
    /// Whether the global cycle is a V-, W- or F-cycle.
    pub cycle_shape: CycleShape,
    /// How many levels the cycle uses, the last of which is solved exactly. `None` is all, with `coarse` on level 1.
    /// Under [`Coarsening::Semi`] it has no effect.
    pub depth: Option<usize>,
    /// How level 1, the coarsest mesh, is solved.
    pub coarse: Coarse,
    /// What the global cycle coarsens first.
    pub coarsening: Coarsening,
    /// The arithmetic of the cycle.
    pub precision: Precision,
    /// What the preconditioner is if the mesh is a single vertex patch.
    pub one_patch: OnePatch,
    /// As `restart`, for the GMRES that is the coarse solver on level 1.
    pub(crate) coarse_restart: Option<usize>,
    /// The memory in bytes that a more robust method may use if this one stalls. Only an automatic choice sets it.
    pub(crate) fallback_memory: Option<u64>,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            solver: Krylov::Gmres,
            residual: Residual::True,
            tolerance: DEFAULT_TOLERANCE,
            strict_tolerance: None,
            max_iterations: 100,
            restart: None,
            start: Start::Zero,
            seed: 1,
            preconditioner: Preconditioner::Multigrid,
            smoother: SmootherKind::Patch,
            smoothing_steps: None,
            pre_smoothing: None,
            post_smoothing: None,
            smoothing_range: None,
            local: Local::Jacobi,
            cycles: 1,
            patch_update: PatchUpdate::Multiplicative,
            exact_memory: 0.5,
            omega: None,
            cycle_shape: CycleShape::V,
            depth: None,
            coarse: Coarse::Auto,
            coarsening: Coarsening::Mesh,
            precision: Precision::Double,
            one_patch: OnePatch::GlobalCycle,
            coarse_restart: None,
            fallback_memory: None,
        }
    }
}

impl Method {
    /// `smoothing_steps`, or else the smoother's default for elements of this degree.
    pub(crate) fn steps(&self, degree: usize) -> usize {
        self.smoothing_steps.unwrap_or(self.smoother.default_sweeps(degree))
    }

    /// The sweeps before and after the coarse correction.
    pub(crate) fn sweeps(&self, degree: usize) -> [usize; 2] {
        [self.pre_smoothing, self.post_smoothing].map(|sweeps| sweeps.unwrap_or(self.steps(degree)))
    }

    /// `depth`, where it has an effect.
    pub(crate) fn depth(&self) -> Option<usize> {
        self.depth.filter(|_| self.coarsening != Coarsening::Semi)
    }

    /// Whether the outer iteration assumes that the preconditioner is the same matrix at every step.
    pub(crate) fn needs_linear_preconditioner(&self) -> bool {
        self.solver == Krylov::Cg || self.residual == Residual::Preconditioned
    }

    /// Why the preconditioner cannot be made symmetric, if it cannot.
    pub(crate) fn asymmetry(&self, degree: usize) -> Option<&'static str> {
        let [before, after] = self.sweeps(degree);
        if self.preconditioner == Preconditioner::Harmonic {
            Some("it is an iteration")
        } else if before != after {
            Some("pre-smoothing and post-smoothing differ")
        } else if self.cycle_shape == CycleShape::F && self.depth().is_none_or(|depth| depth > 3) {
            Some("the two visits of an F-cycle to the level below differ")
        } else {
            None
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let refuse = |text: String| Err(Error::Input(text));
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return refuse(format!("tolerance is {:e}, but must lie between 0 and 1", self.tolerance));
        }
        if let Some(omega) = self.omega.filter(|&omega| !(omega > 0.0 && omega <= 2.0)) {
            return refuse(format!("omega is {omega}, but must be above 0 and at most 2"));
        }
        if let Some(range) = self.smoothing_range.filter(|range| !(2.0..=1e4).contains(range)) {
            return refuse(format!("smoothing-range is {range}, but must be from 2 to 1e4"));
        }
        if !(0.0..).contains(&self.exact_memory) {
            return refuse(format!("exact-memory is {}, but must not be negative", self.exact_memory));
        }
        let counts = [("smoothing-steps", self.smoothing_steps), ("restart", self.restart), ("depth", self.depth)];
        if let Some((name, _)) = counts.into_iter().find(|&(_, value)| value == Some(0)) {
            return refuse(format!("{name} is 0, but must be at least 1"));
        }
        if self.preconditioner == Preconditioner::Multigrid && self.sweeps(1) == [0, 0] {
            return refuse(
                "pre-smoothing and post-smoothing are both 0, but a cycle without smoothing never reduces the error that \
                 the coarse level cannot represent"
                    .into(),
            );
        }
        Ok(())
    }
}
