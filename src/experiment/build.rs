//! From a plan to the meshes, the problem and the solver.

use super::{Plan, settings::RANDOM};
use crate::{
    Error, Hierarchy, Problem, Solver,
    formula::{Formula, split_group},
};

impl Plan {
    /// The solver before its first step, and the number of draws that were rejected.
    pub(crate) fn solver(&self) -> Result<(Solver, usize), Error> {
        let (hierarchy, rejected) = self.hierarchy()?;
        Ok((Solver::new(&self.problem(hierarchy)?, self.method())?, rejected))
    }

    /// The exact solution, if one is given.
    pub(crate) fn exact(&self) -> Result<Option<Formula>, Error> {
        self.settings().exact.as_deref().map(formula).transpose()
    }

    /// The refined and distorted meshes, and the number of draws that were rejected.
    pub(crate) fn hierarchy(&self) -> Result<(Hierarchy, usize), Error> {
        let settings = self.settings();
        let mut hierarchy = Hierarchy::new(self.mesh.clone(), settings.levels())?;
        let distort = if settings.is_single_patch() { Hierarchy::distort_all } else { Hierarchy::distort };
        let rejected = distort(&mut hierarchy, settings.distortion(), settings.seed())?;
        let moves: Vec<_> = (settings.vertices.iter().flatten())
            .map(|moved| (moved.index, std::array::from_fn(|k| moved.position.get(k).copied().unwrap_or(0.0))))
            .collect();
        if !moves.is_empty() {
            hierarchy.move_vertices(&moves)?;
        }
        Ok((hierarchy, rejected))
    }

    fn problem(&self, hierarchy: Hierarchy) -> Result<Problem<'static>, Error> {
        let settings = self.settings();
        let mut problem = Problem::new(hierarchy, settings.degree());
        problem = match settings.rhs.as_deref().filter(|&rhs| rhs != RANDOM).map(formula).transpose()? {
            None => problem.random_rhs(settings.seed()),
            Some(f) => match f.constant() {
                Some(value) => problem.constant_rhs(value),
                None => problem.rhs(move |x| f.eval(x)),
            },
        };
        for (region, text) in settings.mu.iter().flatten().map(|entry| split_group(entry)) {
            let mu = formula(text)?;
            problem = match (region, mu.constant()) {
                (None, Some(value)) => problem.constant_mu(value),
                (None, None) => problem.mu(move |x| mu.eval(x)),
                (Some(region), Some(value)) => problem.constant_region_mu(region, value),
                (Some(region), None) => problem.region_mu(region, move |x| mu.eval(x)),
            };
        }
        if settings.jump() != 1.0 {
            problem = problem.jump(settings.jump_cells(), settings.jump());
        }
        if let Some(u) = settings.dirichlet.as_deref().map(formula).transpose()?.filter(|u| u.constant() != Some(0.0)) {
            problem = problem.dirichlet(move |x| u.eval(x));
        }
        Ok(settings.neumann.iter().flatten().fold(problem, |problem, name| problem.neumann(name)))
    }
}

pub(super) fn formula(text: &str) -> Result<Formula, Error> {
    Formula::parse(text).map_err(|mistake| Error::Input(mistake.to_string()))
}
