//! A problem and a method put together, and run a step at a time.

mod discretise;
mod system;

use discretise::{Units, discretise};
pub(crate) use system::{Inverse, Preconditioned};

use crate::{
    Error, Method, Outcome, Problem, Space,
    krylov::{Iteration, System},
    parallel, vector,
};

/// Below this many nodes, handing a step to the thread pool costs more than its forks save.
const THREADED_DOFS: usize = 2000;

/// A running solve. It uses the rayon pool that it is called from.
pub struct Solver {
    pub(crate) system: Preconditioned,
    iteration: Iteration<f64>,
    method: Method,
    units: Units,
}

impl Solver {
    /// Discretises the problem and sets up the preconditioner. The solution starts from zero.
    pub fn new(problem: &Problem, method: &Method) -> Result<Self, Error> {
        method.check()?;
        let mesh = problem.hierarchy.finest();
        let nodes = mesh.cell_count().saturating_mul(problem.degree.saturating_pow(mesh.dim() as u32));
        parallel::inside_pool(nodes > THREADED_DOFS, || {
            let (discrete, b) = discretise(problem)?;
            let mut system = Preconditioned::new(&discrete, method)?;
            let iteration = Iteration::new(&mut system, method, b, None);
            Ok(Self { system, iteration, method: method.clone(), units: discrete.units })
        })
    }

    /// Starts again, from a guess. Its values on the Dirichlet boundary are ignored.
    pub fn start_from(&mut self, guess: &[f64]) -> Result<(), Error> {
        if guess.len() != self.dofs() {
            return Err(Error::Input(format!("the guess has {} values for {} nodes", guess.len(), self.dofs())));
        }
        if let Some(node) = guess.iter().position(|value| !value.is_finite()) {
            return Err(Error::Input(format!("the guess is {} at node {node}, but must be finite", guess[node])));
        }
        let x = self.unconstrained(guess, self.units.solution.recip());
        self.iteration = Iteration::new(&mut self.system, &self.method, self.iteration.rhs().to_vec(), Some(x));
        Ok(())
    }

    /// Takes one step, unless the run has ended. Returns the outcome once it has.
    pub fn step(&mut self) -> Option<Outcome> {
        parallel::inside_pool(self.dofs() > THREADED_DOFS, || self.iteration.step(&mut self.system).cloned())
    }

    /// Takes steps until the run ends.
    pub fn solve(&mut self) -> Outcome {
        parallel::inside_pool(self.dofs() > THREADED_DOFS, || self.iteration.run(&mut self.system).clone())
    }

    /// How the run ended, if it has.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.iteration.outcome.as_ref()
    }

    /// The number of steps so far.
    pub fn iterations(&self) -> usize {
        self.iteration.steps()
    }

    /// The relative residual in the method's norm: at the start, and after each step.
    pub fn residuals(&self) -> &[f64] {
        &self.iteration.residuals
    }

    /// The solution so far, as a field of [`Self::space`].
    pub fn solution(&self) -> Vec<f64> {
        let mut u = self.iteration.solution();
        vector::scale(&mut u, self.units.solution);
        self.units.boundary_values.iter().for_each(|&(dof, value)| u[dof] = value);
        u
    }

    /// `b − A u` for the solution so far, computed afresh. It is zero on the Dirichlet boundary.
    pub fn residual(&self) -> Vec<f64> {
        let mut r = self.scaled_residual();
        vector::scale(&mut r, self.units.solution * self.units.matrix);
        r
    }

    /// `‖b − A u‖ / ‖b‖` for the solution so far, computed afresh; without the division if `b` is zero.
    pub fn true_residual(&self) -> f64 {
        let reference = Some(vector::norm(self.iteration.rhs())).filter(|&norm| norm > 0.0);
        vector::norm(&self.scaled_residual()) / reference.unwrap_or(1.0)
    }

    /// The right-hand side, in the units of the system.
    pub(crate) fn rhs(&self) -> &[f64] {
        self.iteration.rhs()
    }

    fn scaled_residual(&self) -> Vec<f64> {
        let mut r = self.space().zeros();
        self.system.laplace.residual(self.iteration.rhs(), &self.iteration.solution(), &mut r);
        r
    }

    /// The arithmetic of the steps so far, in applications of the operator.
    pub fn work(&self) -> f64 {
        self.system.operations() / self.system.laplace.operations()
    }

    /// Under CG, estimates of the preconditioned operator's eigenvalues, ascending. Otherwise none.
    pub(crate) fn ritz_values(&self) -> Vec<f64> {
        self.iteration.ritz_values()
    }

    /// What did not go as asked, or may mislead, in words.
    pub fn warnings(&self) -> Vec<String> {
        let restart = self.method.restart.filter(|_| self.iteration.restarts > 0);
        let restart = restart.map(|steps| format!("GMRES restarted every {steps} steps"));
        let belied = self
            .iteration
            .belied
            .map(|left| format!("the run went on past the tolerance, since the true residual was still {left:.1e}"));
        self.system.warnings().into_iter().chain(restart).chain(belied).collect()
    }

    /// The finite element space of the finest level.
    pub fn space(&self) -> &Space {
        self.system.laplace.space()
    }

    /// The mean of μ over a cell's quadrature points.
    pub(crate) fn mean_mu(&self, cell: usize) -> f64 {
        let (form, points) = (&self.system.laplace.form, self.space().nodes_per_cell());
        let varying = form.point_mu.chunks_exact(points).nth(cell);
        self.units.matrix * form.cell_mu[cell] * varying.map_or(1.0, |mu| mu.iter().sum::<f64>() / points as f64)
    }

    /// The number of nodes, with those on the boundary.
    pub fn dofs(&self) -> usize {
        self.space().dofs()
    }

    /// `y = A x`, for an iteration of your own. The rows of nodes on the Dirichlet boundary are zero. Before any
    /// step, [`Self::residual`] is the right-hand side for a correction to [`Self::solution`].
    ///
    /// # Panics
    /// If a slice does not have [`Self::dofs`] values.
    pub fn apply(&self, x: &[f64], y: &mut [f64]) {
        assert!(x.len() == self.dofs() && y.len() == self.dofs(), "a vector needs one value for each node");
        self.system.laplace.apply(x, y);
        vector::scale(y, self.units.matrix);
    }

    /// `z ≈ A⁻¹ r` by the method's preconditioner. Both count as zero on the Dirichlet boundary.
    ///
    /// # Panics
    /// If a slice does not have [`Self::dofs`] values.
    pub fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        assert!(r.len() == self.dofs() && z.len() == self.dofs(), "a vector needs one value for each node");
        let size = Some(vector::largest(r)).filter(|size| size.is_normal()).map_or(1.0, discretise::power_of_two);
        let r = self.unconstrained(r, size.recip());
        self.system.precondition(&r, z);
        vector::scale(z, size / self.units.matrix);
    }

    fn unconstrained(&self, field: &[f64], factor: f64) -> Vec<f64> {
        let mut scaled = self.space().zeros();
        vector::set_scaled(&mut scaled, factor, field);
        self.space().clear_constrained(&mut scaled);
        scaled
    }
}
