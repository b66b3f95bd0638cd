//! Settings that have been checked and sized, before anything large is allocated.

use super::{
    build::Functions,
    settings::{BuiltIn, Settings},
    tuning::tuned,
};
use crate::{
    Error, Krylov, Mesh, Method, Problem,
    discrete::Survey,
    gmsh::Geometry,
    limits,
    multigrid::COARSE_STEPS,
    smoother::SmootherSpec,
    solver::Setup,
    text::{describe_bytes, excerpt},
};

/// With room for fewer steps than this between restarts, GMRES is refused rather than left to crawl.
const SHORTEST_RESTART: usize = 5;

/// The steps that an accurate solve on level 1 usually takes. It is given room for so many at least.
const USUAL_COARSE_STEPS: usize = 25;

/// A run that is known to be valid and to fit.
///
/// ```
/// use patchmg::experiment::{Plan, Settings};
///
/// let (settings, _ignored) = Settings::from_link("mesh=grid&levels=8&degree=7");
/// let plan = Plan::new(&settings, None, 1 << 32)?;
/// assert_eq!(plan.cells(), 256 * 256);
/// assert!(Plan::new(&settings, None, 1 << 20).is_err(), "it does not fit in a megabyte");
/// # Ok::<(), patchmg::Error>(())
/// ```
#[derive(Clone)]
pub struct Plan {
    settings: Settings,
    pub(super) functions: Functions,
    method: Method,
    pub(super) survey: Survey,
    setup: Setup,
    pub(super) warnings: Vec<String>,
    /// Whether it was memory that set `method.restart`.
    pub(super) forced_restart: bool,
    /// What reading the mesh file has taken, and the process is unlikely to give back.
    pub(super) file_bytes: u64,
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Plan").field("settings", &self.settings).field("setup", &self.setup).finish_non_exhaustive()
    }
}

impl Plan {
    /// Checks the settings, and that the run fits in `memory` bytes. `imported` is the mesh of the file that the
    /// setting `mesh` names, if it names one. GMRES is given a restart only where its vectors would not fit.
    ///
    /// # Errors
    /// If settings conflict with each other or with the mesh, the mesh is missing, or the run is too large.
    pub fn new(given: &Settings, imported: Option<Mesh>, memory: u64) -> Result<Self, Error> {
        Self::beside_file(given, imported, Functions::default(), memory, 0)
    }

    /// As [`Self::new`], where `file_bytes` of the memory have gone into reading the mesh, and `functions`
    /// take the place of some formulas.
    pub(super) fn beside_file(
        given: &Settings,
        imported: Option<Mesh>,
        functions: Functions,
        memory: u64,
        file_bytes: u64,
    ) -> Result<Self, Error> {
        given.check_conflicts()?;
        let mesh = first_level(given, imported)?;
        let mut given = Settings { dim: Some(mesh.dim()), ..given.clone() };
        check_against_mesh(&given, &mesh)?;
        let mut warnings = given.drop_repeats(&mesh);
        warnings.extend(given.data_warnings(&mesh)?);
        let survey = survey(&given, mesh, &functions)?;

        let left = memory.saturating_sub(file_bytes);
        let base = if given.is_tuned() { tuned(&given, &survey, left) } else { given.default_method() };
        warnings.extend(given.idle_warnings(&base));
        let (settings, method) = given.resolve(base);
        let (settings, setup) = (settings.with_threads(), Setup::new(&method, &survey, None)?);
        let mut plan = Self { settings, functions, method, survey, setup, warnings, forced_restart: false, file_bytes };
        plan.fit(memory)?;
        plan.fit_coarse(memory)?;
        Ok(plan)
    }

    /// Adds warnings for the report, such as those from reading the mesh.
    #[cfg(feature = "front-end")]
    pub(crate) fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.warnings.splice(0..0, warnings);
        self
    }

    fn fit(&mut self, memory: u64) -> Result<(), Error> {
        if self.bytes() <= memory {
            return Ok(());
        }
        let is_gmres = self.method.solver == Krylov::Gmres;
        if !is_gmres || self.bytes_after(SHORTEST_RESTART) > memory {
            return Err(self.too_large(memory));
        }
        let candidates: Vec<usize> = (SHORTEST_RESTART..self.method.max_iterations).collect();
        let restart = SHORTEST_RESTART + candidates.partition_point(|&steps| self.bytes_after(steps) <= memory) - 1;
        if let Some(given) = self.method.restart {
            let [needed, memory] = [self.bytes(), memory].map(describe_bytes);
            return Err(Error::Input(format!(
                "restart is {given}, and the vectors of so many steps need about {needed} of memory, but {memory} is \
                 available; lower restart to {restart}, or leave it out"
            )));
        }
        (self.method.restart, self.settings.restart, self.forced_restart) = (Some(restart), Some(restart), true);
        self.setup.iteration.restart = Some(restart);
        Ok(())
    }

    /// The refusal of a run that does not fit, which blames the method if the default one would.
    fn too_large(&self, memory: u64) -> Error {
        let (needed, available) = (describe_bytes(self.bytes_after(SHORTEST_RESTART)), describe_bytes(memory));
        let fits = |method: Method| {
            let setup = Setup::new(&Method { solver: Krylov::Cg, ..method }, &self.survey, None);
            setup.is_ok_and(|setup| setup.bytes(&self.survey, 0, USUAL_COARSE_STEPS) + self.file_bytes <= memory)
        };
        let finest = self.setup.describe_finest();
        let cure = match !self.is_automatic() && fits(tuned(&self.settings.without_solver(), &self.survey, memory)) {
            true => "lower levels or degree, or set tuned and no other solver setting",
            false => "lower levels or degree",
        };
        Error::Input(format!(
            "{} nodes need about {needed} of memory with {finest}, and {available} is available; {cure}",
            self.dofs()
        ))
    }

    /// A GMRES on level 1 has the memory that is left.
    fn fit_coarse(&mut self, memory: u64) -> Result<(), Error> {
        let fits = |coarse_steps: &usize| self.bytes_with(self.method.max_iterations, *coarse_steps) <= memory;
        if !fits(&COARSE_STEPS) {
            let candidates: Vec<usize> = (USUAL_COARSE_STEPS..=COARSE_STEPS).collect();
            self.method.coarse_restart = Some(USUAL_COARSE_STEPS + candidates.partition_point(fits) - 1);
            self.setup = Setup::new(&self.method, &self.survey, None)?;
        }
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

    /// What was changed, ignored or looks doubtful in the settings.
    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn finest_smoother(&self) -> Option<SmootherSpec> {
        self.setup.finest_smoother()
    }

    /// Whether the whole preconditioner is the automatic choice.
    pub(super) fn is_automatic(&self) -> bool {
        self.method.fallback_memory.is_some()
    }

    /// Cells of the finest mesh.
    pub fn cells(&self) -> usize {
        self.survey.size.cells as usize
    }

    /// Nodes of the finest mesh, those on the boundary included.
    pub fn dofs(&self) -> usize {
        self.survey.size.nodes as usize
    }

    /// The estimated peak of memory if every step that is allowed is taken.
    pub fn bytes(&self) -> u64 {
        self.bytes_after(self.method.max_iterations)
    }

    /// The estimated peak of memory over so many steps.
    pub(crate) fn bytes_after(&self, steps: usize) -> u64 {
        self.bytes_with(steps, USUAL_COARSE_STEPS)
    }

    /// The same, if the longest solve on level 1 takes `coarse_steps`.
    fn bytes_with(&self, steps: usize, coarse_steps: usize) -> u64 {
        self.setup.bytes(&self.survey, steps, coarse_steps).saturating_add(self.file_bytes)
    }
}

fn survey(settings: &Settings, mesh: Mesh, functions: &Functions) -> Result<Survey, Error> {
    let refinements = settings.levels() - 1;
    // A mistake in the data is refused when the run starts. The page shows the mesh and its groups before that.
    let surveyed = settings
        .problem(mesh.clone().into(), functions)
        .and_then(|problem| Survey::distorted(&problem, refinements, settings.distortion()));
    let survey = surveyed.or_else(|_| Survey::new(&Problem::new(mesh, settings.degree()), refinements))?;
    let (nodes, limit) = (survey.size.nodes, limits::DOFS as f64);
    if nodes > limit {
        let cause = format!("levels is {} and degree is {}", settings.levels(), settings.degree());
        return Err(Error::Input(format!("{cause}, which gives {nodes:.1e} nodes, past the limit of {limit:e}")));
    }
    Ok(survey)
}

fn first_level(settings: &Settings, imported: Option<Mesh>) -> Result<Mesh, Error> {
    let file = || excerpt(settings.mesh_file().unwrap_or_default());
    match (settings.built_in(), imported) {
        (Some(BuiltIn::Patch | BuiltIn::Grid), _) => Mesh::grid(settings.dim()),
        (Some(BuiltIn::Simplex), _) => Mesh::simplex(settings.dim()),
        (Some(BuiltIn::Kershaw), _) => Mesh::kershaw(settings.dim(), settings.epsilon()),
        (None, Some(mesh)) if settings.dim.is_some_and(|dim| dim != mesh.dim()) => {
            Err(Error::Input(format!("dim is {}, but the mesh {} is {}D", settings.dim(), file(), mesh.dim())))
        }
        (None, Some(mesh)) if settings.geometry() == Geometry::Straight && mesh.has_curved_cells() => {
            mesh.straightened()
        }
        (None, Some(mesh)) => Ok(mesh),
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
    if let Some(probe) = settings.probe.iter().flatten().find(|probe| probe.len() < dim) {
        return Err(Error::Input(format!("probe {probe:?} needs {dim} coordinates, since the mesh is {dim}D")));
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
