//! The one definition of every setting.

use std::{fmt, sync::LazyLock};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::field::{Field, Kind, alternatives};
use crate::{
    Coarse, Coarsening, Krylov, Local, Method, Precision, Preconditioner, Residual, Smoother,
    basis::MAX_DEGREE,
    limits,
    method::{Choice, choice},
};

/// Makes [`Settings`] and [`FIELDS`] from one table of `name: type = values, default in words`.
macro_rules! settings {
    ($($group:literal { $($(#[doc = $help:literal])+ $name:ident: $type:ty = $kind:expr, $default:literal;)+ })+) => {
        /// Everything that defines a run, under the names that the manual lists. It starts with nothing given.
        ///
        /// It serialises as a JSON object of those that are given; deserialising refuses the first mistake.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "camelCase", try_from = "Value")]
        pub struct Settings {
            $($($(#[doc = $help])+ #[serde(skip_serializing_if = "Option::is_none")] pub(crate) $name: Option<$type>,)+)+
        }

        /// The description of every setting, in the order of [`Settings`].
        pub static FIELDS: LazyLock<Vec<Field>> = LazyLock::new(|| {
            vec![$($(Field::new(stringify!($name), $group, concat!($($help),+), $default, $kind),)+)+]
        });

        impl Settings {
            /// These settings, with those of `fallback` wherever none is given.
            pub(crate) fn or(self, fallback: &Self) -> Self {
                Self { $($($name: self.$name.or_else(|| fallback.$name.clone()),)+)+ }
            }

            /// The values as JSON, in the order of [`FIELDS`].
            pub(super) fn values(&self) -> Vec<Value> {
                vec![$($(serde_json::json!(self.$name),)+)+]
            }

            /// The inverse of [`Self::values`], for values that their fields have checked.
            pub(super) fn from_values(values: Vec<Value>) -> Self {
                let mut values = values.into_iter();
                Self { $($($name: values.next().and_then(|value| serde_json::from_value(value).ok()),)+)+ }
            }
        }
    };
}

settings! {
    "Mesh" {
        /// One vertex patch, preconditioned by the local cycle, or a whole mesh, by geometric multigrid.
        mesh: MeshSource = Kind::Mesh { choices: alternatives::<BuiltIn>() }, "patch";
        /// The number of space dimensions.
        dim: usize = integer(2, 3), "2, or the file's";
        /// The polynomial degree p of the elements.
        degree: usize = integer(1, MAX_DEGREE), "3";
        /// The number of meshes. Level 1 is the mesh as given, and each further level halves every edge.
        levels: usize = integer(1, limits::LEVELS), "3 for grid and kershaw, else 1";
        /// How far each vertex moves in a random direction, as a fraction δ of its shortest edge.
        distortion: f64 = between(0.0, 0.5), "0";
        /// Kershaw's ε: 1 is uniform, and smaller is more sheared.
        epsilon: f64 = up_to(1.0), "0.5";
        /// One seed gives one mesh and one random right-hand side, on every platform.
        seed: u64 = Kind::Integer { min: 0, max: limits::SEED }, "1";
        /// Puts vertices of a single patch at given positions, after the distortion.
        vertices: Vec<MovedVertex> = Kind::Vertices, "none";
    }
    "Equation" {
        /// The source f, or a load vector uniform in [0, 1).
        rhs: String = Kind::Formula { or: Some(RANDOM) }, "random";
        /// The coefficient μ, everywhere or in a named region.
        mu: Vec<String> = Kind::GroupFormulas, "1";
        /// A factor on μ in the first cell of level 1, or in the jump cells.
        jump: f64 = between(1e-8, 1e8), "1";
        /// The cells of level 1 that carry the jump.
        jump_cells: Vec<usize> = Kind::Cells, "0";
        /// The value of u on the boundary.
        dirichlet: String = Kind::Formula { or: None }, "0";
        /// A named part of the boundary with no flux.
        neumann: Vec<String> = Kind::Names, "none";
        /// The exact solution, to measure the L2 error against.
        exact: String = Kind::Formula { or: None }, "none";
    }
    "Multigrid" {
        /// What the outer iteration is preconditioned by.
        preconditioner: Preconditioner = one_of::<Preconditioner>(), "multigrid";
        /// The smoother of the global cycle.
        smoother: Smoother = one_of::<Smoother>(), "patch";
        /// Sweeps before and after the coarse correction, or the degree of Chebyshev's polynomial.
        smoothing_steps: usize = integer(1, limits::SMOOTHING_STEPS), "1; for chebyshev, by the degree";
        /// Makes Chebyshev's polynomial one of the first kind, for eigenvalues down to the largest over this.
        smoothing_range: f64 = between(2.0, 1e4), "none: the fourth kind";
        /// The smoother of the local cycle on a patch.
        local: Local = one_of::<Local>(), "jacobi";
        /// What solves the problem on a patch.
        patch_solver: PatchSolver = one_of::<PatchSolver>(), "cycle";
        /// Local V-cycles a patch, the paper's N_MG.
        cycles: usize = integer(1, 25), "1";
        /// The damping ω of the local smoother or of point Jacobi. It is obeyed as given.
        omega: f64 = up_to(2.0), "the smoother's own";
        /// What is done on level 1.
        coarse: Coarse = one_of::<Coarse>(), "auto";
        /// What the global cycle coarsens first.
        coarsening: Coarsening = one_of::<Coarsening>(), "mesh";
        /// The arithmetic of the cycle.
        precision: Precision = one_of::<Precision>(), "double";
    }
    "Iteration" {
        /// The outer iteration.
        solver: Krylov = one_of::<Krylov>(), "cg on one patch, else gmres";
        /// The residual that the tolerance applies to.
        residual: Residual = one_of::<Residual>(), "true";
        /// The factor by which the residual must fall.
        tolerance: f64 = up_to(0.99), "1e-8";
        /// The most steps to take.
        max_iterations: usize = integer(1, limits::ITERATIONS), "100";
        /// GMRES starts afresh after this many steps.
        restart: usize = integer(1, limits::ITERATIONS), "only if memory forces it";
        /// The number of threads. The result does not depend on it.
        threads: usize = integer(1, limits::THREADS), "all";
        /// Choose the fastest solver settings, wherever none is given.
        tuned: bool = Kind::Switch, "off";
    }
}

/// The value of `rhs` that is no formula.
pub(super) const RANDOM: &str = "random";

fn integer(min: usize, max: usize) -> Kind {
    Kind::Integer { min: min as u64, max: max as u64 }
}

fn between(min: f64, max: f64) -> Kind {
    Kind::Number { min, max, open: false }
}

fn up_to(max: f64) -> Kind {
    Kind::Number { min: 0.0, max, open: true }
}

fn one_of<T: Choice>() -> Kind {
    Kind::Choice { choices: alternatives::<T>() }
}

choice! {
    /// The meshes that need no file.
    BuiltIn {
        /// One vertex patch of 4 squares or 8 cubes.
        Patch = "patch",
        /// One unstructured patch: a triangle cut into 3 quadrilaterals, or a tetrahedron into 4 hexahedra.
        Simplex = "simplex",
        /// The unit square or cube, from 2 cells a side.
        Grid = "grid",
        /// Kershaw's sheared mesh, from 6 cells a side.
        Kershaw = "kershaw",
    }
}

choice! {
    /// What solves the problem on a patch.
    PatchSolver {
        /// V-cycles over the degrees, as in the paper.
        Cycle = "cycle",
        /// The local smoother alone: weaker, but much cheaper. One step, or up to four of harmonic on sheared cells.
        Smoother = "smoother",
    }
}

/// Where the mesh comes from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum MeshSource {
    /// A generator.
    BuiltIn(BuiltIn),
    /// The Gmsh file of this name.
    File(String),
}

impl fmt::Display for MeshSource {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::BuiltIn(mesh) => mesh.fmt(f),
            Self::File(name) => name.fmt(f),
        }
    }
}

/// A vertex that was dragged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MovedVertex {
    /// Its number in the mesh.
    pub index: usize,
    /// Its two or three coordinates.
    pub position: Vec<f64>,
}

/// The defaults. Each accessor gives the value that holds, whether given or not.
impl Settings {
    /// These settings with every default written out. What stays `None` has no value to write: `exact`, `restart`,
    /// and an `omega` that is the smoother's own. `tuned` is not applied here, but by a [`Plan`](super::Plan).
    pub(crate) fn complete(&self) -> Self {
        self.resolve(self.default_method()).0
    }

    /// The paper's method for this mesh.
    pub(super) fn default_method(&self) -> Method {
        Method { solver: if self.is_single_patch() { Krylov::Cg } else { Krylov::Gmres }, ..Method::default() }
    }

    /// The complete settings and their method, which is `base` wherever nothing else is given.
    pub(super) fn resolve(&self, base: Method) -> (Self, Method) {
        let mut method = self.method_over(base);
        method.smoothing_steps = Some(method.steps(self.degree()));
        let defaults = Self {
            mesh: Some(MeshSource::BuiltIn(BuiltIn::Patch)),
            dim: Some(self.dim()),
            degree: Some(self.degree()),
            levels: Some(self.levels()),
            distortion: Some(self.distortion()),
            epsilon: Some(self.epsilon()),
            seed: Some(self.seed()),
            vertices: Some(Vec::new()),
            rhs: Some(RANDOM.into()),
            mu: Some(vec!["1".into()]),
            jump: Some(self.jump()),
            jump_cells: Some(self.jump_cells().to_vec()),
            dirichlet: Some("0".into()),
            neumann: Some(Vec::new()),
            threads: Some(rayon::current_num_threads().min(limits::THREADS)),
            tuned: Some(false),
            ..Self::of_method(&method)
        };
        (self.clone().or(&defaults), method)
    }

    /// These settings without those that only repeat their default: the shortest way to write the same run.
    pub(crate) fn without_defaults(&self) -> Self {
        let (complete, mut values) = (self.complete(), self.values());
        let tuned = self.tuned == Some(true);
        for (index, field) in FIELDS.iter().enumerate() {
            // Under `tuned`, a default that is given still says something: it is not left to the tuning.
            let binds_tuning = tuned && matches!(field.group, "Multigrid" | "Iteration");
            if !binds_tuning && !values[index].is_null() {
                let value = values[index].take();
                if Self::from_values(values.clone()).complete() != complete {
                    values[index] = value;
                }
            }
        }
        Self::from_values(values)
    }

    /// The name of the mesh file, if the mesh is not built in.
    pub(crate) fn mesh_file(&self) -> Option<&str> {
        if let Some(MeshSource::File(name)) = &self.mesh { Some(name) } else { None }
    }

    pub(crate) fn built_in(&self) -> Option<BuiltIn> {
        match self.mesh {
            None => Some(BuiltIn::Patch),
            Some(MeshSource::BuiltIn(mesh)) => Some(mesh),
            Some(MeshSource::File(_)) => None,
        }
    }

    pub(crate) fn is_single_patch(&self) -> bool {
        matches!(self.built_in(), Some(BuiltIn::Patch | BuiltIn::Simplex))
    }

    pub(crate) fn dim(&self) -> usize {
        self.dim.unwrap_or(2)
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree.unwrap_or(3)
    }

    pub(crate) fn levels(&self) -> usize {
        self.levels.unwrap_or(if matches!(self.built_in(), Some(BuiltIn::Grid | BuiltIn::Kershaw)) { 3 } else { 1 })
    }

    pub(crate) fn distortion(&self) -> f64 {
        self.distortion.unwrap_or(0.0)
    }

    pub(crate) fn epsilon(&self) -> f64 {
        self.epsilon.unwrap_or(0.5)
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    pub(crate) fn jump(&self) -> f64 {
        self.jump.unwrap_or(1.0)
    }

    pub(crate) fn jump_cells(&self) -> &[usize] {
        self.jump_cells.as_deref().unwrap_or(&[0])
    }

    /// `base`, with the solver settings that are given in place of its own.
    fn method_over(&self, base: Method) -> Method {
        Method {
            solver: self.solver.unwrap_or(base.solver),
            residual: self.residual.unwrap_or(base.residual),
            tolerance: self.tolerance.unwrap_or(base.tolerance),
            max_iterations: self.max_iterations.unwrap_or(base.max_iterations),
            restart: self.restart.or(base.restart),
            preconditioner: self.preconditioner.unwrap_or(base.preconditioner),
            smoother: self.smoother.unwrap_or(base.smoother),
            smoothing_steps: self.smoothing_steps.or(base.smoothing_steps),
            smoothing_range: self.smoothing_range.or(base.smoothing_range),
            local: self.local.unwrap_or(base.local),
            cycles: match self.patch_solver {
                Some(PatchSolver::Smoother) => 0,
                Some(PatchSolver::Cycle) => self.cycles.unwrap_or(base.cycles.max(1)),
                None => self.cycles.unwrap_or(base.cycles),
            },
            omega: self.omega.or(base.omega),
            coarse: self.coarse.unwrap_or(base.coarse),
            coarsening: self.coarsening.unwrap_or(base.coarsening),
            precision: self.precision.unwrap_or(base.precision),
            single_patch: self.is_single_patch(),
            coarse_restart: None,
        }
    }

    /// The inverse of [`Self::method_over`].
    pub(crate) fn of_method(method: &Method) -> Self {
        Self {
            solver: Some(method.solver),
            residual: Some(method.residual),
            tolerance: Some(method.tolerance),
            max_iterations: Some(method.max_iterations),
            restart: method.restart,
            preconditioner: Some(method.preconditioner),
            smoother: Some(method.smoother),
            smoothing_steps: method.smoothing_steps,
            smoothing_range: method.smoothing_range,
            local: Some(method.local),
            patch_solver: Some(if method.cycles == 0 { PatchSolver::Smoother } else { PatchSolver::Cycle }),
            cycles: Some(method.cycles.max(1)),
            omega: method.omega,
            coarse: Some(method.coarse),
            coarsening: Some(method.coarsening),
            precision: Some(method.precision),
            ..Self::default()
        }
    }
}
