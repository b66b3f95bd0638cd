//! One run, step by step.

use std::sync::OnceLock;

use rayon::ThreadPool;
use web_time::Instant;

use super::{advice::advice, build::Built, plan::Plan, report::Report};
use crate::{Data, Error, Outcome, Point, Solver, Space, error::describe_point, parallel, vector};

/// A solver that was set up from a [`Plan`], with the record of its steps.
///
/// ```
/// use patchmg::experiment::{Plan, Run, Settings};
///
/// let mut run = Run::start(Plan::new(&Settings::default(), None, 1 << 30)?)?;
/// run.step();
/// assert_eq!(run.report().outcome, "running");
/// assert!(run.finish().converged);
/// # Ok::<(), patchmg::Error>(())
/// ```
pub struct Run {
    plan: Plan,
    solver: Solver,
    pub(super) exact: Option<Data<'static>>,
    /// The cell and the reference point of each probe.
    probes: Vec<(usize, Point)>,
    /// The run's own threads, if it asks for another number than the caller has.
    pool: Option<ThreadPool>,
    rejected_draws: usize,
    setup_seconds: f64,
    solve_seconds: f64,
    /// Work and seconds up to each step.
    pub(super) costs: Vec<(f64, f64)>,
}

impl Run {
    /// Builds the meshes and the solver. No step is taken yet.
    ///
    /// # Errors
    /// If the distortion folds a cell, a probe is outside the mesh, the exact solution is not finite, the threads
    /// cannot be started, or [`Solver::new`] refuses the problem.
    pub fn start(plan: Plan) -> Result<Self, Error> {
        let pool = own_pool(plan.settings().threads)?;
        let exact = plan.exact()?;
        let clock = Instant::now();
        let Built { solver, probes, rejected_draws } = on(&pool, || plan.build())?;
        let setup_seconds = clock.elapsed().as_secs_f64();
        exact.iter().try_for_each(|exact| on(&pool, || check_finite(exact, solver.space())))?;
        let costs = vec![(solver.work(), setup_seconds)];
        Ok(Self { plan, solver, exact, probes, pool, rejected_draws, setup_seconds, solve_seconds: 0.0, costs })
    }

    /// Takes one step, unless the run has ended. Returns how it ended, once it has.
    pub fn step(&mut self) -> Option<&Outcome> {
        if self.solver.outcome().is_none() {
            let clock = Instant::now();
            on(&self.pool, || self.solver.step());
            self.solve_seconds += clock.elapsed().as_secs_f64();
            let cost = (self.solver.work(), self.setup_seconds + self.solve_seconds);
            self.costs.resize(self.solver.residuals().len(), cost);
        }
        self.solver.outcome()
    }

    /// Steps to the end.
    pub fn finish(&mut self) -> Report {
        while self.step().is_none() {}
        self.report()
    }

    /// Times the operator and the smoother, each for about `seconds`. The run itself is not affected.
    #[cfg(feature = "front-end")]
    pub(crate) fn bench(&mut self, seconds: f64) -> crate::bench::Throughput {
        on(&self.pool, || crate::bench::measure(&mut self.solver, seconds))
    }

    /// The steps taken so far, and the relative residual after the last.
    #[cfg(any(feature = "cli", feature = "wasm"))]
    pub(crate) fn progress(&self) -> (usize, f64) {
        let steps = self.solver.iterations();
        (steps, self.solver.residuals()[steps])
    }

    /// What was asked for.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The solver, for its iterate, its residuals and its space.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// The solver alone, to give it another right-hand side or to use its operator and its preconditioner.
    pub fn into_solver(self) -> Solver {
        self.solver
    }

    /// What has been found so far. It costs a few applications of the operator.
    pub fn report(&self) -> Report {
        on(&self.pool, || parallel::inside_pool(self.solver.is_threaded(), || self.report_here()))
    }

    fn report_here(&self) -> Report {
        let (plan, solver) = (&self.plan, &self.solver);
        let (outcome, iterations, u, space) =
            (solver.outcome(), solver.iterations(), solver.solution(), solver.space());
        let mut warnings = [plan.warnings.clone(), solver.warnings()].concat();
        if let Some(restart) = plan.method().restart.filter(|&restart| plan.forced_restart && iterations > restart) {
            warnings.push(format!("restart was set to {restart}, since no more vectors fit in memory"));
        }
        let (minimum, maximum) = vector::extremes(u.iter().copied());
        let (integral, probes) =
            (space.integral(&u), self.probes.iter().map(|&(cell, at)| space.value(&u, cell, at)).collect());
        let l2_error = self.exact.as_ref().map(|exact| space.l2_distance(&u, &|points| exact.evaluate(points)));
        drop(u);
        Report {
            settings: plan.settings().clone(),
            cells: plan.cells(),
            dofs: solver.dofs(),
            unknowns: space.unknowns(),
            converged: outcome.is_some_and(Outcome::is_converged),
            outcome: outcome.map_or("running", Outcome::name),
            message: describe(plan, solver),
            iterations,
            residuals: solver.residuals().to_vec(),
            true_residual: solver.true_residual(),
            convergence_factor: solver.convergence_factor(),
            rounding_error: solver.rounding_error(),
            integral,
            fluxes: solver.fluxes(),
            energy: solver.energy(),
            minimum,
            maximum,
            probes,
            l2_error,
            hierarchy: solver.hierarchy(),
            work: self.costs.iter().map(|cost| cost.0).collect(),
            seconds: self.costs.iter().map(|cost| cost.1).collect(),
            setup_seconds: self.setup_seconds,
            solve_seconds: self.solve_seconds,
            rejected_draws: self.rejected_draws,
            estimated_bytes: solver.estimated_bytes() + plan.file_bytes,
            warnings,
        }
    }
}

/// The error is measured only at the end, which is too late to learn that it cannot be.
fn check_finite(exact: &Data, space: &Space) -> Result<(), Error> {
    let fault = OnceLock::new();
    space.l2_distance(&space.zeros(), &|points| {
        let values = exact.evaluate(points);
        if let Some((value, &point)) = values.iter().zip(points).find(|(value, _)| !value.is_finite()) {
            fault.get_or_init(|| format!("exact is {value} at {}, but must be finite", describe_point(point)));
        }
        values
    });
    fault.into_inner().map_or(Ok(()), |message| Err(Error::Input(message)))
}

fn describe(plan: &Plan, solver: &Solver) -> String {
    let (outcome, iterations) = (solver.outcome(), solver.iterations());
    let steps = format!("{iterations} iteration{}", if iterations == 1 { "" } else { "s" });
    let headline = match outcome {
        None => "Still running after",
        Some(Outcome::Converged) => "Converged in",
        Some(Outcome::OutOfIterations(_)) => "Did not converge in",
        Some(Outcome::Diverged(_)) => "Diverged after",
        Some(Outcome::BrokeDown(_)) => "Broke down after",
        Some(Outcome::Stagnated(_)) => "Stagnated after",
    };
    let residual = solver.residuals()[iterations];
    let details = match (outcome.and_then(Outcome::reason), solver.rounding_error()) {
        (Some(reason), _) => {
            format!(": {reason}{}", advice(plan, solver).map_or(String::new(), |advice| format!("; {advice}")))
        }
        (None, Some(error)) => format!(
            ", as far as rounding allows: the residual is {residual:.1e}, and the error about {error:.0e} of the range of u"
        ),
        (None, None) => String::new(),
    };
    format!("{headline} {steps}{details}")
}

/// In a browser only the page can start threads, so there a run takes those it finds.
fn own_pool(threads: Option<usize>) -> Result<Option<ThreadPool>, Error> {
    let wanted = threads.filter(|&threads| threads != rayon::current_num_threads() && !cfg!(target_family = "wasm"));
    let build = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|cause| Error::Input(format!("threads is {threads}, but so many cannot be started: {cause}")))
    };
    wanted.map(build).transpose()
}

fn on<T: Send>(pool: &Option<ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
