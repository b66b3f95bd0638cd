//! The one place where a [`Method`] and what is known of a problem become a description of all that will run.

use crate::{
    Coarse, Coarsening, Error, Method, OnePatch, Precision, Preconditioner, Residual, Start,
    basis::multigrid_degrees,
    cycle::{CycleShape, Schedule},
    discrete::Survey,
    fem::{Form, LevelSize, MatrixFree},
    harmonic::HarmonicCg,
    krylov::{IterationSpec, Krylov},
    method::DEFAULT_TOLERANCE,
    multigrid::{AmgMatrix, CoarseSolverSpec, CycleSpec, LevelSpec},
    patch::{Damping, Local, LocalSolver, PatchSpec},
    smoother::{PatchUpdate, Polynomial, SmootherKind, SmootherSpec},
    text::describe_bytes,
};

/// The program itself, and the threads' scratch.
const BASE_BYTES: f64 = 6e6;
/// Round a stiff inclusion that touches no boundary, `f32` costs at most one more step up to this ratio of μ. At 1e5 it
/// doubles the steps, and from 1e6 GMRES may not end.
pub(super) const SINGLE_CONTRAST: f64 = 1e3;
/// The same for the ratio of a cell's sides: at 1000 the steps double.
pub(super) const SINGLE_ASPECT: f64 = 100.0;
/// Factoring a coarsest level may take so many operations for each node of the finest: about a twentieth of a solve.
const COARSE_OPERATIONS_PER_NODE: f64 = 500.0;
/// And so many in any case, which is a few milliseconds.
const COARSE_OPERATIONS: f64 = 1e8;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub iteration: IterationSpec,
    pub preconditioner: PreconditionerSpec,
    /// Where this differs from what was asked, or will not work well.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PreconditionerSpec {
    Identity,
    Diagonal,
    /// The direct solver is a cycle of one level.
    Cycle(CycleSpec, Precision),
    /// With its cycle for degree 1.
    Harmonic(CycleSpec, Precision),
}

impl Setup {
    /// `needs_double` is a reason for double precision that only the set-up of the system has found.
    pub fn new(method: &Method, survey: &Survey, needs_double: Option<String>) -> Result<Self, Error> {
        method.check()?;
        let mut resolver = Resolver { method, survey, warnings: Vec::new() };
        let preconditioner = match method.preconditioner {
            Preconditioner::None => PreconditionerSpec::Identity,
            Preconditioner::Diagonal => PreconditionerSpec::Diagonal,
            Preconditioner::Direct => resolver.unsmoothed(CoarseSolverSpec::Cholesky(survey.first.cost(&survey.size))),
            Preconditioner::Amg => resolver.unsmoothed(CoarseSolverSpec::Amg(AmgMatrix::LowOrder)),
            Preconditioner::Multigrid => PreconditionerSpec::Cycle(resolver.cycle(), resolver.precision(needs_double)),
            Preconditioner::Harmonic => {
                PreconditionerSpec::Harmonic(resolver.beside_harmonic_basis(), resolver.precision(needs_double))
            }
        };
        let has_coarser_space = match &preconditioner {
            PreconditionerSpec::Cycle(cycle, _) => cycle.levels.iter().any(|level| level.size != survey.size),
            _ => false,
        };
        if method.start == Start::Fmg && !has_coarser_space {
            return Err(Error::Input(
                "start is fmg, but full multigrid needs a cycle with a coarser mesh or degree, and this one has none; \
                 choose preconditioner multigrid and two levels or more"
                    .into(),
            ));
        }
        let iteration = IterationSpec {
            residual: method.residual,
            restart: method.restart,
            accepts_rounding: !method.strict_tolerance.unwrap_or(method.tolerance != DEFAULT_TOLERANCE),
            relative_to_start: method.start == Start::Random,
            ..IterationSpec::new(method.solver, method.tolerance, method.max_iterations)
        };
        Ok(Self { iteration, preconditioner, warnings: resolver.warnings })
    }

    pub fn finest_smoother(&self) -> Option<SmootherSpec> {
        if let PreconditionerSpec::Cycle(cycle, _) = &self.preconditioner { cycle.levels[0].smoother } else { None }
    }

    /// What works on the finest level, in words.
    pub fn describe_finest(&self) -> String {
        let cycle = match &self.preconditioner {
            PreconditionerSpec::Cycle(cycle, _) => cycle,
            PreconditionerSpec::Harmonic(..) => return "the harmonic basis".into(),
            PreconditionerSpec::Identity | PreconditionerSpec::Diagonal => return "no multigrid".into(),
        };
        match (cycle.levels[0].smoother, &cycle.coarse_solver) {
            (Some(smoother), _) => format!("the smoother {}", smoother.describe()),
            (None, CoarseSolverSpec::Cholesky(cost)) => {
                format!("the direct solver, whose factor has {}", describe_bytes(cost.factor_bytes as u64))
            }
            (None, _) => "algebraic multigrid".into(),
        }
    }

    pub fn factors_coarsest(&self) -> bool {
        let PreconditionerSpec::Cycle(cycle, _) = &self.preconditioner else { return false };
        matches!(cycle.coarse_solver, CoarseSolverSpec::Cholesky(_))
    }

    /// The peak of memory, if the outer iteration takes so many steps and a GMRES on level 1 `coarse_steps`.
    pub fn bytes(&self, survey: &Survey, steps: usize, coarse_steps: usize) -> u64 {
        let size = &survey.size;
        let meshes: f64 = (0..=size.refinements).map(|refinements| size.at(refinements, 1).mesh_bytes()).sum();
        // The problem has its own copy of the meshes, which the allocator seldom gives back, and the survey one of the first.
        let meshes = 2.0 * meshes + size.at(0, 1).mesh_bytes() + survey.first.domain.mesh.curve_bytes() as f64;
        let preconditioner = match &self.preconditioner {
            PreconditionerSpec::Identity => 0.0,
            PreconditionerSpec::Diagonal => 8.0 * size.nodes,
            PreconditionerSpec::Cycle(cycle, Precision::Double) => cycle.bytes::<f64>(coarse_steps),
            PreconditionerSpec::Cycle(cycle, Precision::Mixed) => {
                cycle.bytes::<f32>(coarse_steps) + MatrixFree::<f32>::bytes(size, 4.0) + 8.0 * size.nodes
            }
            PreconditionerSpec::Harmonic(coarse, Precision::Double) => HarmonicCg::<f64>::bytes(size, coarse),
            PreconditionerSpec::Harmonic(coarse, Precision::Mixed) => HarmonicCg::<f32>::bytes(size, coarse),
        };
        let system = Form::bytes(size) + MatrixFree::<f64>::bytes(size, 8.0);
        (BASE_BYTES + meshes + system + preconditioner + self.iteration.bytes(steps, 8.0 * size.nodes)) as u64
    }
}

struct Resolver<'a> {
    method: &'a Method,
    survey: &'a Survey,
    warnings: Vec<String>,
}

impl Resolver<'_> {
    fn schedule(&self) -> Schedule {
        Schedule { shape: self.method.cycle_shape, backwards_after: self.method.solver.needs_symmetry() }
    }

    /// The finest level, handed straight to a coarse solver.
    fn unsmoothed(&self, coarse_solver: CoarseSolverSpec) -> PreconditionerSpec {
        let (levels, schedule) = (vec![LevelSpec { size: self.survey.size, smoother: None }], self.schedule());
        PreconditionerSpec::Cycle(CycleSpec { levels, coarse_solver, schedule }, Precision::Double)
    }

    fn cycle(&mut self) -> CycleSpec {
        let (method, top) = (self.method, self.survey.size);
        if method.solver == Krylov::Cg && (method.smoother, method.local) == (SmootherKind::Patch, Local::Cartesian) {
            self.warnings.push(
                "local=cartesian is symmetric only on undistorted patches without a jump, and cg assumes symmetry; fcg \
                 does not"
                    .into(),
            );
        }
        if self.survey.is_one_patch
            && method.one_patch == OnePatch::LocalCycle
            && method.smoother == SmootherKind::Patch
        {
            // Unless the whole boundary is Dirichlet there are further patches, and CG needs a backward sweep for
            // symmetry.
            let goes_back = method.solver.needs_symmetry() && top.at_degree(1).unknowns > 1.0;
            return self.smoother_alone(top, if goes_back { method.steps(top.degree) } else { 0 }, self.schedule());
        }
        if let Some(cause) = method.asymmetry(top.degree).filter(|_| method.solver == Krylov::Cg) {
            self.warnings
                .push(format!("the cycle is not symmetric, since {cause}, and cg assumes symmetry; gmres does not"));
        }
        let (mut sizes, mut coarse_solver) = self.levels();
        if let Some(depth) = method.depth() {
            if depth > sizes.len() {
                self.warnings.push(format!("depth is {depth}, but the cycle has only {} levels", sizes.len()));
            }
            sizes.truncate(depth);
            coarse_solver = CoarseSolverSpec::Cholesky(self.survey.first.cost(&sizes[sizes.len() - 1]));
        }
        CycleSpec { levels: self.with_smoothers(method, &sizes), coarse_solver, schedule: self.schedule() }
    }

    /// The sizes of the levels from the finest down, and what solves the last.
    fn levels(&self) -> (Vec<LevelSize>, CoarseSolverSpec) {
        let (method, top) = (self.method, self.survey.size);
        // Patches leave only error that degree 1 can represent. Point smoothers need the degrees between.
        let has_patches = matches!(method.smoother, SmootherKind::Patch | SmootherKind::Line);
        let lower_degrees = multigrid_degrees(top.degree).rev().skip(1).filter(|&degree| degree == 1 || !has_patches);
        let mut sizes = vec![top];
        match method.coarsening {
            Coarsening::Semi => {
                let share = self.survey.shapes.semi_coarse_share;
                return (vec![top, top], CoarseSolverSpec::Amg(AmgMatrix::SemiCoarsened { share }));
            }
            Coarsening::Degree => {
                sizes.extend(lower_degrees.map(|degree| top.at_degree(degree)));
                sizes.extend(self.coarser_meshes_at_degree_one());
            }
            Coarsening::Mesh => {
                sizes.extend((0..top.refinements).rev().map(|refinements| top.at(refinements, top.degree)));
                let first = top.at(0, top.degree);
                match method.coarse {
                    Coarse::Gmres => {
                        let cycle =
                            self.smoother_alone(first, 0, Schedule { shape: CycleShape::V, backwards_after: false });
                        return (
                            sizes,
                            CoarseSolverSpec::Gmres { cycle: Box::new(cycle), restart: method.coarse_restart },
                        );
                    }
                    Coarse::Auto if top.refinements > 0 && top.degree > 1 => {
                        return (sizes, self.accurate_solver(first));
                    }
                    Coarse::Auto | Coarse::Cycle => sizes.extend(lower_degrees.map(|degree| first.at_degree(degree))),
                }
            }
        }
        let solver = self.solver_at_degree_one(&sizes[sizes.len() - 1]);
        (sizes, solver)
    }

    /// The levels of degree 1 below the finest mesh, down to one that is cheap to factor.
    fn coarser_meshes_at_degree_one(&self) -> impl Iterator<Item = LevelSize> {
        // The triangular solves run on one thread, so the factor must be cheap beside one thread's part of the work.
        let top = self.survey.size;
        let coarser =
            (0..top.refinements).rev().take_while(move |&k| !self.is_cheap_to_factor(&top.at(k + 1, 1), 16.0));
        coarser.map(move |refinements| top.at(refinements, 1))
    }

    /// The cycle for the functions of degree 1 in the harmonic basis.
    fn beside_harmonic_basis(&mut self) -> CycleSpec {
        if self.method.needs_linear_preconditioner() {
            self.warnings.push(
                "preconditioner=harmonic is an iteration, and so not linear; only fcg, richardson and gmres on the true \
                 residual allow for that"
                    .into(),
            );
        }
        let sizes: Vec<_> =
            [self.survey.size.at_degree(1)].into_iter().chain(self.coarser_meshes_at_degree_one()).collect();
        // More sweeps save no step of the inner CG.
        let method = Method { smoother: SmootherKind::Chebyshev, smoothing_steps: Some(1), ..Method::default() };
        CycleSpec {
            levels: self.with_smoothers(&method, &sizes),
            coarse_solver: self.solver_at_degree_one(&sizes[sizes.len() - 1]),
            schedule: Schedule { shape: CycleShape::V, backwards_after: true },
        }
    }

    /// Whether a level of degree 1 can be factored within the budget for coarse solves, divided by `parts`.
    fn is_cheap_to_factor(&self, size: &LevelSize, parts: f64) -> bool {
        // The operations of nested dissection on a square or a cube, and what it takes to find the dissection.
        let per_unknown = [0.0, 20.0 * size.unknowns.sqrt(), 10.0 * size.unknowns][size.dim - 1] + 10_000.0;
        size.unknowns * per_unknown <= (COARSE_OPERATIONS + COARSE_OPERATIONS_PER_NODE * self.survey.size.nodes) / parts
    }

    fn solver_at_degree_one(&self, size: &LevelSize) -> CoarseSolverSpec {
        match self.is_cheap_to_factor(size, 1.0) {
            true => CoarseSolverSpec::Cholesky(self.survey.first.cost(size)),
            false => CoarseSolverSpec::Amg(AmgMatrix::Assembled),
        }
    }

    /// The fastest accurate solver for level 1 at the full degree.
    fn accurate_solver(&self, size: LevelSize) -> CoarseSolverSpec {
        // GMRES would take about a thousand operator applications over a whole solve.
        let iterating = 1e3 * size.nodes * (2 * size.dim * (size.degree + 4)) as f64;
        let cost = self.survey.first.cost(&size);
        if cost.operations <= iterating && cost.peak_bytes() <= 1e7 + 16.0 * self.survey.size.nodes {
            return CoarseSolverSpec::Cholesky(cost);
        }
        // The solve is accurate whatever preconditions it, so it takes the fastest and most robust cycle.
        let method =
            Method { local: Local::Harmonic, exact_memory: self.method.exact_memory / 2.0, ..Method::default() };
        let sizes = [size, size.at_degree(1)];
        let cycle = CycleSpec {
            levels: self.with_smoothers(&method, &sizes),
            coarse_solver: self.solver_at_degree_one(&sizes[1]),
            schedule: Schedule { shape: CycleShape::V, backwards_after: false },
        };
        CoarseSolverSpec::Gmres { cycle: Box::new(cycle), restart: self.method.coarse_restart }
    }

    /// One level with nothing but its sweeps, and so many more backwards.
    fn smoother_alone(&self, size: LevelSize, sweeps_back: usize, schedule: Schedule) -> CycleSpec {
        let sweeps = [self.method.steps(size.degree), sweeps_back];
        let smoother = SmootherSpec { sweeps, ..self.smoother(self.method, &size, 1.0) };
        CycleSpec {
            levels: vec![LevelSpec { size, smoother: Some(smoother) }],
            coarse_solver: CoarseSolverSpec::Smoother,
            schedule,
        }
    }

    /// The levels, with a smoother on all but the last.
    fn with_smoothers(&self, method: &Method, sizes: &[LevelSize]) -> Vec<LevelSpec> {
        let smoothed = sizes.len() - 1;
        let with_patches = sizes[..smoothed].iter().filter(|size| size.degree == sizes[0].degree).count();
        // An interface cuts half as many cells or fewer on each coarser mesh.
        let budget_share = |depth: usize| 0.5f64.powi((depth + 1).min(with_patches.max(1) - 1) as i32);
        let level = |(depth, &size): (usize, &LevelSize)| LevelSpec {
            size,
            smoother: (depth < smoothed).then(|| self.smoother(method, &size, budget_share(depth))),
        };
        sizes.iter().enumerate().map(level).collect()
    }

    fn smoother(&self, method: &Method, size: &LevelSize, budget_share: f64) -> SmootherSpec {
        let (top, damping) = (&self.survey.size, method.omega.map_or(Damping::Own, Damping::Fixed));
        let solver = if method.cycles == 0 { LocalSolver::SmootherAlone } else { LocalSolver::Cycles(method.cycles) };
        let spec = SmootherSpec {
            kind: method.smoother,
            sweeps: method.sweeps(top.degree),
            damping,
            polynomial: method.smoothing_range.map_or(Polynomial::FourthKind, |range| Polynomial::FirstKind { range }),
            patches: PatchSpec { local: method.local, solver, damping },
            update: method.patch_update,
            cut_share: (self.survey.cut_share * ((top.refinements - size.refinements) as f64).exp2()).min(1.0),
            exact_budget: 1e9 * method.exact_memory * budget_share,
        };
        // At degree 1 a patch has one unknown but visits 2^dim cells, so a point smoother is cheaper.
        if method.smoother == SmootherKind::Patch && size.degree < top.degree {
            let (kind, polynomial) = (SmootherKind::Chebyshev, Polynomial::FourthKind);
            let sweeps = spec.sweeps.map(|sweeps| if sweeps > 0 { kind.default_sweeps(1) } else { 0 });
            return SmootherSpec { kind, polynomial, sweeps, update: PatchUpdate::Multiplicative, ..spec };
        }
        spec
    }

    fn precision(&mut self, needs_double: Option<String>) -> Precision {
        if self.method.precision == Precision::Double {
            return Precision::Double;
        }
        let Some(cause) = needs_double.or_else(|| double_precision_cause(self.method, self.survey)) else {
            return Precision::Mixed;
        };
        // An automatically chosen method gets no warning, since the user did not ask for mixed precision.
        if self.method.fallback_memory.is_none() {
            self.warnings.push(format!("the cycle runs in double precision after all: {cause}"));
        }
        Precision::Double
    }
}

/// Why the cycle cannot run in `f32`, if it cannot.
pub(super) fn double_precision_cause(method: &Method, survey: &Survey) -> Option<String> {
    let (aspect, contrast) = (survey.shapes.aspect.max(survey.shapes.shear), survey.contrast);
    if method.residual == Residual::Preconditioned {
        Some("the preconditioned residual cannot fall below the cycle's own rounding".into())
    } else if method.start == Start::Fmg {
        Some("full multigrid would be no more accurate than 32-bit numbers".into())
    } else if aspect > SINGLE_ASPECT {
        Some(format!(
            "a cell acts as if it were {aspect:.0} times as long as it is wide, more than 32-bit numbers can resolve"
        ))
    } else if contrast > SINGLE_CONTRAST {
        Some(format!("μ varies by a factor of {contrast:.1e}, more than 32-bit numbers can resolve"))
    } else {
        None
    }
}
