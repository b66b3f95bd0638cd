//! One run, step by step.

use std::sync::OnceLock;

use rayon::ThreadPool;
use web_time::Instant;

use super::{Plan, Report};
use crate::{
    Error, Outcome, Solver, Space,
    bench::{self, Throughput},
    error::describe_point,
    formula::Formula,
};

/// A solver that was set up from a [`Plan`], with the record of its steps.
pub struct Run {
    plan: Plan,
    solver: Solver,
    pub(super) exact: Option<Formula>,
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
    pub fn start(plan: Plan) -> Result<Self, Error> {
        let pool = own_pool(plan.settings().threads)?;
        let exact = plan.exact()?;
        let clock = Instant::now();
        let (solver, rejected_draws) = on(&pool, || plan.solver())?;
        let setup_seconds = clock.elapsed().as_secs_f64();
        exact.iter().try_for_each(|exact| on(&pool, || check_finite(exact, solver.space())))?;
        let costs = vec![(solver.work(), setup_seconds)];
        Ok(Self { plan, solver, exact, pool, rejected_draws, setup_seconds, solve_seconds: 0.0, costs })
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
    pub(crate) fn bench(&mut self, seconds: f64) -> Throughput {
        on(&self.pool, || bench::measure(&mut self.solver, seconds))
    }

    /// The steps taken so far, and the relative residual after the last.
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

    /// What has been found so far. It costs about one application of the operator.
    pub fn report(&self) -> Report {
        let (plan, solver) = (&self.plan, &self.solver);
        let (outcome, iterations) = (solver.outcome(), solver.iterations());
        let (true_residual, integral, l2_error) = on(&self.pool, || {
            let true_residual = solver.true_residual();
            let (u, space) = (solver.solution(), solver.space());
            (true_residual, space.integral(&u), self.exact.as_ref().map(|exact| space.l2_error(&u, |x| exact.eval(x))))
        });
        let mut warnings = [plan.warnings.clone(), solver.warnings()].concat();
        if let Some(restart) = plan.method().restart.filter(|&restart| plan.forced_restart && iterations > restart) {
            warnings.push(format!("restart was set to {restart}, since no more vectors fit in memory"));
        }
        let coarse_steps = solver.system.tally().coarse_steps;
        if let Some(restart) = plan.method().coarse_restart.filter(|&restart| coarse_steps > restart) {
            warnings
                .push(format!("GMRES on level 1 restarted every {restart} steps, since no more vectors fit in memory"));
        }
        let converged = outcome.is_some_and(Outcome::is_converged);
        Report {
            settings: plan.settings().clone(),
            cells: plan.cells(),
            dofs: solver.dofs(),
            converged,
            outcome: outcome.map_or("running", Outcome::name),
            message: describe(outcome, iterations),
            iterations,
            residuals: solver.residuals().to_vec(),
            true_residual,
            integral,
            l2_error,
            work: self.costs.iter().map(|cost| cost.0).collect(),
            seconds: self.costs.iter().map(|cost| cost.1).collect(),
            setup_seconds: self.setup_seconds,
            solve_seconds: self.solve_seconds,
            rejected_draws: self.rejected_draws,
            estimated_bytes: plan.bytes_with(iterations, coarse_steps),
            warnings,
        }
    }
}

/// The error is measured only at the end, which is too late to learn that it cannot be.
fn check_finite(exact: &Formula, space: &Space) -> Result<(), Error> {
    let fault = OnceLock::new();
    space.l2_error(&space.zeros(), |x| {
        let value = exact.eval(x);
        if !value.is_finite() {
            fault.get_or_init(|| format!("exact is {value} at {}, but must be finite", describe_point(x)));
        }
        value
    });
    fault.into_inner().map_or(Ok(()), |message| Err(Error::Input(message)))
}

fn describe(outcome: Option<&Outcome>, iterations: usize) -> String {
    let steps = format!("{iterations} iteration{}", if iterations == 1 { "" } else { "s" });
    let headline = match outcome {
        None => "Still running after",
        Some(Outcome::Converged) => "Converged in",
        Some(Outcome::OutOfIterations(_)) => "Did not converge in",
        Some(Outcome::Diverged(_)) => "Diverged after",
        Some(Outcome::BrokeDown(_)) => "Broke down after",
        Some(Outcome::Stagnated(_)) => "Stagnated after",
    };
    let cause = outcome.and_then(Outcome::reason).map(|reason| format!(": {reason}"));
    format!("{headline} {steps}{}", cause.unwrap_or_default())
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
