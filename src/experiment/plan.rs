//! Settings that have been checked and sized, before anything large is allocated.

use super::{BuiltIn, Settings, field::excerpt, memory::Size, settings::RANDOM, tuning::tuned};
use crate::{
    Error, Hierarchy, Krylov, Mesh, Method, Problem,
    formula::{Formula, split_group},
    limits,
};

/// With room for fewer steps than this between restarts, GMRES is refused rather than left to crawl.
const SHORTEST_RESTART: usize = 5;

/// A run that is known to be valid and to fit.
#[derive(Clone, Debug)]
pub struct Plan {
    settings: Settings,
    method: Method,
    mesh: Mesh,
    size: Size,
    pub(super) warnings: Vec<String>,
    /// Whether it was memory that set `method.restart`.
    pub(super) forced_restart: bool,
}

impl Plan {
    /// Checks the settings, and that the run fits in `memory` bytes. `imported` is the mesh read from
    /// [`Settings::mesh_file`], if there is one. GMRES is given a restart only where its vectors would not fit.
    pub fn new(given: &Settings, imported: Option<Mesh>, memory: u64) -> Result<Self, Error> {
        given.check_ranges()?;
        let mut warnings = given.check_conflicts()?;
        let mesh = first_level(given, imported)?;
        let given = Settings { dim: Some(mesh.dim()), ..given.clone() };
        check_against_mesh(&given, &mesh)?;
        if given.exact.is_some() && given.rhs.as_deref().is_none_or(|rhs| rhs == RANDOM) {
            warnings.push("exact is given, but rhs is random: the L2 error means nothing".into());
        }

        let varies = |entry: &String| formula(split_group(entry).1).is_ok_and(|mu| mu.constant().is_none());
        let size = Size::new(&mesh, given.levels(), given.degree(), given.mu.iter().flatten().any(varies));
        let dofs = size.dofs();
        if dofs > limits::DOFS as f64 {
            let limit = limits::DOFS as f64;
            let cause = format!("levels is {} and degree is {}", given.levels(), given.degree());
            return Err(Error::Input(format!("{cause}, which gives {dofs:.1e} unknowns, past the limit of {limit:e}")));
        }
        let picked =
            given.tuned.filter(|&on| on).map(|_| Settings::of_method(&given.method_over(tuned(&given, &mesh))));
        let settings = given.or(&picked.unwrap_or_default()).complete();
        let method = settings.method_over(Method::default());
        method.check()?;
        let mut plan = Self { settings, method, mesh, size, warnings, forced_restart: false };
        plan.fit(memory)?;
        Ok(plan)
    }

    /// Adds warnings for the report, such as those from reading the mesh.
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.warnings.splice(0..0, warnings);
        self
    }

    fn fit(&mut self, memory: u64) -> Result<(), Error> {
        if self.bytes() <= memory {
            return Ok(());
        }
        let may_restart = self.method.solver == Krylov::Gmres && self.method.restart.is_none();
        let fewest = if may_restart { SHORTEST_RESTART } else { self.method.max_iterations };
        if self.bytes_after(fewest) > memory {
            let [needed, memory] = [self.bytes_after(fewest), memory].map(describe_bytes);
            return Err(Error::Input(format!(
                "{} unknowns need about {needed} of memory, and {memory} is available; lower levels or degree",
                self.dofs()
            )));
        }
        let candidates: Vec<usize> = (fewest..self.method.max_iterations).collect();
        let restart = fewest + candidates.partition_point(|&steps| self.bytes_after(steps) <= memory) - 1;
        (self.method.restart, self.settings.restart, self.forced_restart) = (Some(restart), Some(restart), true);
        Ok(())
    }

    /// The complete settings, with what `tuned` and the memory chose.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The solver's settings.
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// Cells of the finest mesh.
    pub fn cells(&self) -> usize {
        self.mesh.cell_count() << (self.mesh.dim() * (self.settings.levels() - 1))
    }

    /// Nodes of the finest mesh, those on the boundary included.
    pub fn dofs(&self) -> usize {
        self.size.dofs() as usize
    }

    /// The estimated peak of memory if every step that is allowed is taken.
    pub fn bytes(&self) -> u64 {
        self.bytes_after(self.method.max_iterations)
    }

    /// The estimated peak of memory over so many steps.
    pub fn bytes_after(&self, steps: usize) -> u64 {
        let kept = steps.min(self.method.max_iterations).min(self.method.restart.unwrap_or(usize::MAX));
        self.size.bytes(&self.method, kept)
    }

    /// The refined and distorted meshes, and the number of draws that were rejected.
    pub fn hierarchy(&self) -> Result<(Hierarchy, usize), Error> {
        let settings = &self.settings;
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

    /// The equation on [`Self::hierarchy`].
    pub fn problem(&self, hierarchy: Hierarchy) -> Result<Problem<'static>, Error> {
        let settings = &self.settings;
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
            let mut cells = settings.jump_cells().to_vec();
            cells.sort_unstable();
            cells.dedup();
            problem = problem.jump(&cells, settings.jump());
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

fn first_level(settings: &Settings, imported: Option<Mesh>) -> Result<Mesh, Error> {
    let file = || excerpt(settings.mesh_file().unwrap_or_default());
    match (settings.built_in(), imported) {
        (Some(BuiltIn::Patch | BuiltIn::Grid), _) => Mesh::grid(settings.dim()),
        (Some(BuiltIn::Simplex), _) => Mesh::simplex(settings.dim()),
        (Some(BuiltIn::Kershaw), _) => Mesh::kershaw(settings.dim(), settings.epsilon()),
        (None, Some(mesh)) if settings.dim.is_none_or(|dim| dim == mesh.dim()) => Ok(mesh),
        (None, Some(mesh)) => {
            Err(Error::Input(format!("dim is {}, but the mesh {} is {}D", settings.dim(), file(), mesh.dim())))
        }
        (None, None) => Err(Error::Input(format!(
            "mesh is {}, which is not patch, simplex, grid or kershaw, and no such file has been loaded",
            file()
        ))),
    }
}

fn check_against_mesh(settings: &Settings, mesh: &Mesh) -> Result<(), Error> {
    let (cells, dim) = (mesh.cell_count(), mesh.dim());
    if let Some(cell) = settings.jump_cells().iter().find(|&&cell| cell >= cells) {
        return Err(Error::Input(format!("jump-cells has {cell}, but level 1 has only cells 0 to {}", cells - 1)));
    }
    match settings.vertices.iter().flatten().find(|moved| moved.position.len() != dim) {
        Some(moved) => Err(Error::Input(format!(
            "vertices gives vertex {} {} coordinates, but the mesh is {dim}D",
            moved.index,
            moved.position.len()
        ))),
        None => Ok(()),
    }
}

/// A size for people, such as "3.2 GB".
pub fn describe_bytes(bytes: u64) -> String {
    let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| bytes as f64 >= scale).unwrap_or((1e3, "kB"));
    let size = bytes as f64 / scale;
    format!("{size:.*} {unit}", usize::from(size < 100.0))
}
