//! Setting a solver up, giving it a right-hand side and a guess, and stepping it.

use super::{
    automatic::Family,
    preconditioned::{Inverse, Preconditioned},
    setup::{SINGLE_CONTRAST, Setup},
};
use crate::{
    Data, Error, Method, Outcome, Problem, Start,
    cycle::Operator,
    discrete::{LinearSystem, Load, Source, Survey},
    krylov::{Iteration, IterationSpec},
    method::DEFAULT_TOLERANCE,
    multigrid::full_multigrid,
    parallel,
    random::{Purpose, Random},
    vector,
};

/// Below this many nodes, handing a step to the thread pool costs more than its forks save.
const THREADED_NODES: usize = 2000;
/// An automatic method has stalled if, at the rate of its last steps, it would need more than this many for the default
/// tolerance. Its usual problems take 5 to 30.
const PATIENCE: f64 = 40.0;
/// That rate is looked at every so many steps, and taken over all but the first two of them: the residual of CG often
/// rises when it starts.
const WATCHED_STEPS: usize = 8;
/// An inner iteration has stalled if all its steps reduce the residual by less than this. Eight digits would then take
/// about as much work as [`PATIENCE`] steps of a cycle.
const SLOW_INNER_ITERATION: f64 = 1e-3;
/// A reaction or Robin weight above this, where the stiffness is about 1, could overflow in `f32`.
const SINGLE_WEIGHT: f64 = 1e12;

/// A problem that is set up, with its running solve. It uses the rayon pool that it is called from.
///
/// ```
/// use patchmg::{Hierarchy, Mesh, Method, Problem, Solver};
///
/// let problem = Problem::new(Hierarchy::new(Mesh::grid(2)?, 3)?, 4);
/// let mut solver = Solver::new(&problem, &Method::default())?;
/// solver.solve();
/// let first = solver.space().integral(&solver.solution());
///
/// // A second source needs no second set-up.
/// solver.set_rhs(2.0)?;
/// solver.solve();
/// assert!((solver.space().integral(&solver.solution()) - 2.0 * first).abs() < 1e-9);
/// # Ok::<(), patchmg::Error>(())
/// ```
pub struct Solver {
    pub(crate) system: Preconditioned,
    pub(super) iteration: Iteration<f64>,
    pub(super) load: Load,
    pub(super) method: Method,
    pub(super) survey: Survey,
    pub(super) setup: Setup,
    /// The step at which the present preconditioner took over, and what was said of each change.
    changed_at: usize,
    pub(super) changes: Vec<String>,
}

impl Solver {
    /// Discretises the problem and sets up the preconditioner.
    ///
    /// # Errors
    /// If the degree is not from 1 to 15, the problem names a group or a cell that its mesh does not have, a
    /// coefficient has a value that it must not have, the sources of a problem without Dirichlet or Robin boundary do
    /// not balance, or the method is out of range or does not suit the mesh.
    pub fn new(problem: &Problem, method: &Method) -> Result<Self, Error> {
        Self::surveyed(problem, method, Survey::new(problem, problem.hierarchy.levels().len() - 1)?)
    }

    /// As [`Self::new`], for a problem that has been surveyed.
    pub(crate) fn surveyed(problem: &Problem, method: &Method, survey: Survey) -> Result<Self, Error> {
        method.check()?;
        parallel::inside_pool(survey.size.nodes > THREADED_NODES as f64, || {
            let linear = LinearSystem::new(problem)?;
            let (b, load) = linear.load(&Source::Problem(problem))?;
            let setup = Setup::new(method, &survey, needs_double(&linear))?;
            let inverse = Inverse::new(&setup.preconditioner, &linear.operator, &survey.first)?;
            let mut system = Preconditioned::new(linear, inverse, load.unit);
            let iteration = begin(&mut system, method, setup.iteration, b, &load);
            Ok(Self {
                system,
                iteration,
                load,
                method: method.clone(),
                survey,
                setup,
                changed_at: 0,
                changes: Vec::new(),
            })
        })
    }

    /// Starts again with another source f, which holds in all cells. The boundary data stay.
    ///
    /// # Errors
    /// If f is not finite, or does not balance the fluxes where it must. The solver is then unchanged.
    pub fn set_rhs<'a>(&mut self, f: impl Into<Data<'a>>) -> Result<(), Error> {
        self.set_source(&Source::Everywhere(&f.into()))
    }

    /// As [`Self::set_rhs`], with the integral of f against the basis function of each node.
    ///
    /// # Errors
    /// If `load` does not have [`Self::dofs`] values, one of them is not finite, or it does not balance the fluxes
    /// where it must. The solver is then unchanged.
    pub fn set_load(&mut self, load: &[f64]) -> Result<(), Error> {
        self.check_field("load", load)?;
        self.set_source(&Source::Vector(load))
    }

    fn set_source(&mut self, source: &Source) -> Result<(), Error> {
        parallel::inside_pool(self.is_threaded(), || {
            let (b, load) = self.system.linear.load(source)?;
            (self.system.unit, self.load, self.changed_at) = (load.unit, load, 0);
            self.system.reset_operations();
            self.iteration = begin(&mut self.system, &self.method, self.setup.iteration, b, &self.load);
            Ok(())
        })
    }

    /// Starts again, from a guess. Its values on the Dirichlet boundary are ignored.
    ///
    /// # Errors
    /// If `guess` does not have [`Self::dofs`] values, or one of them is not finite.
    pub fn start_from(&mut self, guess: &[f64]) -> Result<(), Error> {
        self.check_field("guess", guess)?;
        let mut x = self.system.linear.unknowns(guess);
        vector::scale(&mut x, self.load.unit.recip());
        let spec =
            IterationSpec { trusted_share: self.load.trusted_share, relative_to_start: false, ..self.setup.iteration };
        (self.iteration, self.changed_at) =
            (Iteration::new(&mut self.system, spec, self.iteration.rhs().to_vec(), Some(x)), 0);
        Ok(())
    }

    fn check_field(&self, name: &str, field: &[f64]) -> Result<(), Error> {
        if field.len() != self.dofs() {
            return Err(Error::Input(format!("the {name} has {} values for {} nodes", field.len(), self.dofs())));
        }
        field.iter().position(|value| !value.is_finite()).map_or(Ok(()), |node| {
            Err(Error::Input(format!("the {name} is {} at node {node}, but must be finite", field[node])))
        })
    }

    /// Takes one step, unless the run has ended. Returns the outcome once it has.
    pub fn step(&mut self) -> Option<Outcome> {
        parallel::inside_pool(self.is_threaded(), || self.step_here())
    }

    /// Takes steps until the run ends.
    pub fn solve(&mut self) -> Outcome {
        parallel::inside_pool(self.is_threaded(), || {
            std::iter::repeat_with(|| self.step_here())
                .flatten()
                .next()
                .expect("the steps go on until there is an outcome")
        })
    }

    /// Whether its loops are long enough to be run from inside the pool.
    pub(crate) fn is_threaded(&self) -> bool {
        self.dofs() > THREADED_NODES
    }

    fn step_here(&mut self) -> Option<Outcome> {
        if self.outcome().is_none() {
            self.system.wanted = self.wanted_reduction();
            self.iteration.step(&mut self.system);
            self.system.wanted = 0.0;
            if let Some((family, method)) = self.stall().and_then(|cost| self.method.fallback(&self.survey, cost)) {
                self.fall_back(family, method);
            }
        }
        self.outcome().cloned()
    }

    /// What is left to the tolerance, or zero where that is no guide: the first step lowers the error far more than the
    /// residual, the last has no second try, and a run past the tolerance has a goal of its own.
    fn wanted_reduction(&self) -> f64 {
        let (steps, left) = (self.iterations(), self.method.tolerance / self.residuals()[self.iterations()]);
        if steps > 0 && steps + 1 < self.method.max_iterations && left < 1.0 { left } else { 0.0 }
    }

    /// If an automatic method has stalled: the operations that going on with it would take. They are infinite if it
    /// cannot go on, or has nearly used up its steps.
    fn stall(&self) -> Option<f64> {
        let (steps, left) = (self.iterations(), self.method.max_iterations - self.iterations());
        self.method.fallback_memory.filter(|_| left > 0)?;
        if let Some(outcome) = self.outcome() {
            return matches!(outcome, Outcome::BrokeDown(_) | Outcome::Diverged(_)).then_some(f64::INFINITY);
        }
        let rate = self.slow_rate()?;
        let needed = (self.residuals()[steps] / self.method.tolerance).ln().max(0.0) / -rate.min(0.999).ln();
        Some(match left <= 2 * WATCHED_STEPS && needed > left as f64 {
            true => f64::INFINITY,
            false => needed.min(left as f64) * self.system.operations() / steps as f64,
        })
    }

    /// The factor by which the recent steps reduce the residual, if it is time to look at that and it is too slow.
    fn slow_rate(&self) -> Option<f64> {
        let steps = self.iterations() - self.changed_at;
        if let Inverse::Iteration(inner) = &self.system.inverse {
            let rate = self.iteration.convergence_factor(1).filter(|_| steps > 1 && inner.is_exhausted());
            return rate.filter(|&rate| rate > SLOW_INNER_ITERATION);
        }
        let is_due = steps > 0 && steps.is_multiple_of(WATCHED_STEPS);
        let rate = self.iteration.convergence_factor(WATCHED_STEPS - 2).filter(|_| is_due);
        rate.filter(|rate| rate.powf(PATIENCE) > DEFAULT_TOLERANCE)
    }

    /// Moves on to a stronger method, and keeps the solution so far.
    fn fall_back(&mut self, family: Family, method: Method) {
        let (step, residual) = (self.iterations(), self.residuals()[self.iterations()]);
        self.system.drop_inverse();
        let build = |method: &Method| {
            let setup = Setup::new(method, &self.survey, needs_double(&self.system.linear))?;
            Ok::<_, Error>((
                Inverse::new(&setup.preconditioner, &self.system.linear.operator, &self.survey.first)?,
                setup,
            ))
        };
        let mut note =
            format!("the automatic choice was slow, with the residual at {residual:.1e} after {step} iterations");
        (self.system.inverse, self.setup) = match build(&method) {
            Ok(built) => {
                (self.method, note) =
                    (method, format!("{note}, so the run went on from there with {}", family.describe()));
                built
            }
            Err(cause) => {
                let built = build(&self.method).expect("the same method has been built before");
                (self.method.fallback_memory, note) =
                    (None, format!("{note}, but {} failed: {cause}", family.describe()));
                built
            }
        };
        self.changes.push(note);
        self.changed_at = step;
        self.iteration.resume(&mut self.system);
    }
}

/// An iteration for `b`, from the method's first guess.
fn begin(
    system: &mut Preconditioned,
    method: &Method,
    spec: IterationSpec,
    b: Vec<f64>,
    load: &Load,
) -> Iteration<f64> {
    let (linear, space) = (&system.linear, system.linear.space());
    let guess = match (method.start, &mut system.inverse) {
        (Start::Random, _) => {
            let mut random = Random::new(method.seed, Purpose::Start);
            let mut guess: Vec<f64> = (0..b.len()).map(|_| random.signed()).collect();
            space.clear_constrained(&mut guess);
            Some(guess)
        }
        (Start::Fmg, Inverse::Double(cycle)) => {
            let (lift, mut sources) = (linear.lift(load), space.zeros());
            if !lift.is_empty() {
                linear.operator.apply(&lift, &mut sources);
            }
            vector::add_scaled(&mut sources, 1.0, &b);
            Some(full_multigrid(cycle, &sources, &lift, &mut |_, _, _| {}))
        }
        _ => None,
    };
    // A random guess inflates the first residual just as boundary values do, unless the solution is zero.
    let mut trusted_share = load.trusted_share;
    if let Some(guess) = guess.as_ref().filter(|_| method.start == Start::Random && vector::largest(&b) > 0.0) {
        let mut residual = space.zeros();
        linear.operator.residual(&b, guess, &mut residual);
        trusted_share = (trusted_share * vector::norm(&b) / vector::norm(&residual)).min(1.0);
    }
    Iteration::new(system, IterationSpec { trusted_share, ..spec }, b, guess)
}

/// Why the cycle cannot run in `f32`, as far as only the discrete system tells.
fn needs_double(linear: &LinearSystem) -> Option<String> {
    let cause = if linear.contrast() > SINGLE_CONTRAST {
        format!("μ varies by a factor of {:.1e}", linear.contrast())
    } else if linear.least_lower_order_total() < SINGLE_CONTRAST.recip() {
        format!("only terms of {:.1e} times the stiffness hold u in place", linear.least_lower_order_total())
    } else if linear.largest_lower_order_weight() > SINGLE_WEIGHT {
        format!("the reaction or Robin term is {:.1e} times the stiffness", linear.largest_lower_order_weight())
    } else {
        return None;
    };
    Some(format!("{cause}, which 32-bit numbers cannot resolve"))
}
