//! Iterative methods, one step at a time, and the one judge of when they have ended.

mod cg;
mod gmres;
mod outcome;
mod richardson;

pub use outcome::Outcome;

use crate::{Krylov, Method, Residual, simd::Real, vector};

/// A matrix and an approximation to its inverse.
pub(crate) trait System<T> {
    /// `y = A x`.
    fn apply(&mut self, x: &[T], y: &mut [T]);
    /// `z ≈ A⁻¹ r`.
    fn precondition(&mut self, r: &[T], z: &mut [T]);
}

/// Where a recurrence starts: the residual of the solution so far, and under the preconditioned rule its image too.
struct Start<T> {
    residual: Vec<T>,
    preconditioned: Option<Vec<T>>,
    /// The norm of the last of those.
    norm: f64,
}

/// The state of one method since its last start.
trait Recurrence<T>: Send + Sync {
    /// Takes a step. Returns what the method believes the residual's norm to be, or why it cannot go on.
    fn step(&mut self, system: &mut dyn System<T>, b: &[T], x: &mut [T]) -> Result<f64, String>;
    /// Adds to `x` what the steps have found but not yet put there.
    fn complete(&self, _x: &mut [T]) {}
    /// Under CG, each step's α and β.
    fn coefficients(&self) -> &[(f64, f64)] {
        &[]
    }
}

/// A residual that has grown by this factor will not come back.
const DIVERGED: f64 = 1e10;
/// A recurrence is not believed past this reduction, whatever the tolerance: rounding has taken over by then.
const TRUSTED: f64 = 1e-13;

/// A running solve of `A x = b`. It reports convergence only from a residual that it has computed afresh.
pub(crate) struct Iteration<T> {
    method: Method,
    b: Vec<T>,
    x: Vec<T>,
    /// Dropped when the run ends, to free its vectors.
    recurrence: Option<Box<dyn Recurrence<T>>>,
    /// Those of the last recurrence that was dropped.
    coefficients: Vec<(f64, f64)>,
    /// The norm of the residual of zero, which all others are relative to.
    reference: f64,
    /// The same in the true norm, whichever the method judges by.
    true_reference: f64,
    /// The step at which the recurrence last started.
    started: usize,
    /// The value at which the recurrence's residual is next checked.
    audit_at: f64,
    /// The last checked residual that missed the tolerance although the recurrence had promised more.
    last_miss: f64,
    /// The true residual when it last made the run go on past the tolerance.
    pub belied: Option<f64>,
    pub residuals: Vec<f64>,
    pub restarts: usize,
    pub outcome: Option<Outcome>,
}

impl<T: Real> Iteration<T> {
    /// Starts from `guess`, or from zero.
    pub fn new(system: &mut dyn System<T>, method: &Method, b: Vec<T>, guess: Option<Vec<T>>) -> Self {
        let mut this = Self {
            method: method.clone(),
            x: vector::zeros(b.len()),
            recurrence: None,
            coefficients: Vec::new(),
            reference: 1.0,
            true_reference: vector::norm(&b),
            started: 0,
            audit_at: method.tolerance.max(TRUSTED),
            last_miss: f64::INFINITY,
            belied: None,
            residuals: Vec::new(),
            restarts: 0,
            outcome: None,
            b,
        };
        let mut start = this.measure(system, this.b.clone());
        this.reference = start.norm;
        let homogeneous = this.b.iter().all(|&v| v == T::ZERO);
        if let Some(guess) = guess {
            this.x = guess;
            start = this.fresh_start(system);
            if homogeneous {
                (this.reference, this.true_reference) = (start.norm, vector::norm(&start.residual));
            }
        }
        let solved = homogeneous && start.residual.iter().all(|&v| v == T::ZERO);
        let first = if solved { 0.0 } else { start.norm / this.reference };
        this.residuals.push(if first.is_finite() { first } else { 1.0 });
        this.outcome = if !first.is_finite() {
            Some(Outcome::BrokeDown("the preconditioner turns the right-hand side into zero, or overflows".into()))
        } else if first <= method.tolerance && this.belying(&start).is_none() {
            Some(Outcome::Converged)
        } else {
            this.out_of_steps()
        };
        this.begin(start);
        this
    }

    pub fn steps(&self) -> usize {
        self.residuals.len() - 1
    }

    pub fn rhs(&self) -> &[T] {
        &self.b
    }

    /// The solution so far.
    pub fn solution(&self) -> Vec<T> {
        let mut x = self.x.clone();
        self.recurrence.iter().for_each(|recurrence| recurrence.complete(&mut x));
        x
    }

    /// Under CG, estimates of the preconditioned matrix's eigenvalues, ascending. Otherwise none.
    pub fn ritz_values(&self) -> Vec<f64> {
        cg::ritz_values(self.recurrence.as_ref().map_or(&self.coefficients, |recurrence| recurrence.coefficients()))
    }

    pub fn run(&mut self, system: &mut dyn System<T>) -> &Outcome {
        while self.step(system).is_none() {}
        self.outcome.as_ref().expect("the loop ends on an outcome")
    }

    /// Takes a step, unless the run has ended. Returns the outcome once it has.
    pub fn step(&mut self, system: &mut dyn System<T>) -> Option<&Outcome> {
        if self.outcome.is_none() {
            self.outcome = self.advance(system).or_else(|| self.out_of_steps());
            if self.outcome.is_some() {
                self.retire();
            }
        }
        self.outcome.as_ref()
    }

    fn advance(&mut self, system: &mut dyn System<T>) -> Option<Outcome> {
        let believed = match self.recurrence.as_mut()?.step(system, &self.b, &mut self.x) {
            Ok(norm) => norm / self.reference,
            Err(reason) => return Some(Outcome::BrokeDown(reason)),
        };
        if !believed.is_finite() {
            return Some(Outcome::Diverged("the residual overflowed".into()));
        }
        self.residuals.push(believed);
        if believed > DIVERGED * self.residuals[0].max(1.0) {
            return Some(Outcome::Diverged(format!("the residual grew to {believed:.1e} times the right-hand side")));
        }
        let claims_more = believed <= self.audit_at || self.has_stalled();
        let is_full = self.method.solver == Krylov::Gmres && Some(self.steps() - self.started) == self.method.restart;
        (claims_more || is_full).then(|| self.audit(system, claims_more))?
    }

    /// Replaces the recurrence's residual by the real one, and ends the run or starts afresh from it.
    fn audit(&mut self, system: &mut dyn System<T>, claims_more: bool) -> Option<Outcome> {
        self.retire();
        let start = self.fresh_start(system);
        let (real, step) = (start.norm / self.reference, self.steps());
        if !real.is_finite() {
            self.residuals.pop();
            return Some(Outcome::Diverged("the residual overflowed".into()));
        }
        self.residuals[step] = real;
        if real <= self.method.tolerance {
            let Some(left) = self.belying(&start) else { return Some(Outcome::Converged) };
            if real == 0.0 || self.belied.is_some_and(|last| left > 0.5 * last) {
                return Some(Outcome::BrokeDown(format!(
                    "the preconditioned residual is small, but the true one stays at {left:.1e}; try residual=true"
                )));
            }
            (self.belied, self.audit_at) = (Some(left), real * 1e-2);
        } else if claims_more {
            if real > 0.5 * self.last_miss {
                let tolerance = self.method.tolerance;
                let reason = format!("rounding keeps the residual at {real:.1e}, above the tolerance of {tolerance:e}");
                return Some(Outcome::Stagnated(reason));
            }
            self.last_miss = real;
            // Ask for a clear gain, so that a near miss is not taken for stagnation.
            self.audit_at = self.method.tolerance.clamp(real * 1e-3, real * 0.25);
        } else {
            self.restarts += 1;
        }
        self.begin(start);
        None
    }

    /// The true relative residual, if it belies a preconditioned one that meets the tolerance: if it lacks three
    /// quarters of the digits. A preconditioner can amplify some error so much that its residual sees nothing else.
    fn belying(&self, start: &Start<T>) -> Option<f64> {
        let real = start.preconditioned.as_ref().map(|_| vector::norm(&start.residual) / self.true_reference);
        real.filter(|&real| real > self.method.tolerance.powf(0.25).max(1e-2))
    }

    /// Whether a method whose residual should fall at every step has stood still, far down, for ten.
    fn has_stalled(&self) -> bool {
        let recent = &self.residuals[self.started..];
        matches!(self.method.solver, Krylov::Gmres | Krylov::Richardson)
            && recent.last_chunk::<11>().is_some_and(|[then, .., now]| *now < 1e-9 && *now > 0.999 * then)
    }

    fn out_of_steps(&self) -> Option<Outcome> {
        let (steps, last) = (self.steps(), self.residuals[self.steps()]);
        let growing =
            self.method.solver == Krylov::Richardson && self.residuals[steps / 2].max(self.residuals[0]) < last;
        (steps >= self.method.max_iterations).then(|| match growing {
            true => Outcome::Diverged(format!("the residual is at {last:.1e} and growing")),
            false => Outcome::OutOfIterations(format!("the residual is still {last:.1e} after {steps} iterations")),
        })
    }

    /// Takes over what the recurrence has found, and drops it.
    fn retire(&mut self) {
        if let Some(recurrence) = self.recurrence.take() {
            recurrence.complete(&mut self.x);
            self.coefficients = recurrence.coefficients().to_vec();
        }
    }

    fn begin(&mut self, start: Start<T>) {
        self.started = self.steps();
        self.recurrence = Some(match self.method.solver {
            Krylov::Cg => Box::new(cg::Cg::new(start, false)),
            Krylov::Fcg => Box::new(cg::Cg::new(start, true)),
            Krylov::Gmres => Box::new(gmres::Gmres::new(start)),
            Krylov::Richardson => Box::new(richardson::Richardson::new(start)),
        });
    }

    fn fresh_start(&self, system: &mut dyn System<T>) -> Start<T> {
        let mut residual = vector::zeros(self.b.len());
        system.apply(&self.x, &mut residual);
        vector::subtract_from(&mut residual, &self.b);
        self.measure(system, residual)
    }

    fn measure(&self, system: &mut dyn System<T>, residual: Vec<T>) -> Start<T> {
        let preconditioned = (self.method.residual == Residual::Preconditioned).then(|| {
            let mut z = vector::zeros(residual.len());
            system.precondition(&residual, &mut z);
            z
        });
        Start { norm: vector::norm(preconditioned.as_ref().unwrap_or(&residual)), residual, preconditioned }
    }
}
