//! How to solve: the Krylov method, the cycle and its smoothers. The defaults are the paper's.

use crate::Error;

/// An enum whose variants have fixed names in flags, links and JSON.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[doc = $help:literal])+ $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[doc = $help])+ #[serde(rename = $text)] $variant,)+ }

        impl $crate::method::Choice for $name {
            const ALL: &[(Self, &str, &str)] = &[$((Self::$variant, $text, concat!($($help),+).trim_ascii()),)+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.pad(<Self as $crate::method::Choice>::ALL[*self as usize].1)
            }
        }
    };
}
pub(crate) use choice;

pub(crate) trait Choice: Copy + 'static {
    /// Every value, with its name and its description.
    const ALL: &[(Self, &str, &str)];
}

choice! {
    /// The outer iteration.
    Krylov {
        /// Conjugate gradients. It needs a symmetric, positive preconditioner.
        Cg = "cg",
        /// Flexible conjugate gradients: each direction is made A-orthogonal to the last.
        Fcg = "fcg",
        /// GMRES, which takes any preconditioner and keeps a vector or two a step.
        Gmres = "gmres",
        /// The preconditioner alone, as a stationary iteration.
        Richardson = "richardson",
    }
}

choice! {
    /// The residual that the tolerance applies to.
    Residual {
        /// The true residual, b − Ax.
        True = "true",
        /// The residual after the preconditioner, on which the paper's tables stop.
        Preconditioned = "preconditioned",
    }
}

choice! {
    /// What the outer iteration is preconditioned by.
    Preconditioner {
        /// One multigrid V-cycle.
        Multigrid = "multigrid",
        /// The inverse of the diagonal.
        Diagonal = "diagonal",
        /// Nothing.
        None = "none",
    }
}

choice! {
    /// The smoother of the global cycle.
    Smoother {
        /// A multiplicative sweep over the vertex patches, each solved by local p-multigrid.
        Patch = "patch",
        /// Damped point Jacobi.
        Jacobi = "jacobi",
        /// A Chebyshev polynomial in point Jacobi, on an interval found by Lanczos.
        Chebyshev = "chebyshev",
    }
}

choice! {
    /// The smoother of the local cycle on a patch.
    Local {
        /// Damped Jacobi: robust, but slower as the degree grows.
        Jacobi = "jacobi",
        /// The exact inverse of an undistorted patch, rescaled: fast, but brittle, and only for box patches.
        Cartesian = "cartesian",
        /// Jacobi in a basis of least-energy modes: fast and robust. It is ours, not the paper's.
        Harmonic = "harmonic",
    }
}

choice! {
    /// What is done on level 1.
    Coarse {
        /// `cycle` if it is the only level, else an accurate solve: by a factor if it is small, or GMRES with `cycle`.
        Auto = "auto",
        /// GMRES to 1e-10, preconditioned by one sweep: the paper's coarse solver.
        Gmres = "gmres",
        /// A sweep either side of a correction at degree 1: by sparse Cholesky, after aggregation if it is large.
        Cycle = "cycle",
    }
}

choice! {
    /// What the global cycle coarsens first.
    Coarsening {
        /// The mesh, keeping the degree on every level, as in the paper.
        Mesh = "mesh",
        /// The degree, down to 1; then the mesh, until a sparse Cholesky factor is cheap.
        Degree = "degree",
    }
}

choice! {
    /// The arithmetic of the cycle. The outer iteration is always in double precision.
    Precision {
        /// 64-bit throughout.
        Double = "double",
        /// The cycle in 32-bit numbers, which are twice as many to a SIMD register.
        Mixed = "mixed",
    }
}

/// A solver's settings. Start from `Method::default()` and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Method {
    /// The outer iteration.
    pub solver: Krylov,
    /// The residual that `tolerance` applies to.
    pub residual: Residual,
    /// The factor by which the residual must fall.
    pub tolerance: f64,
    /// The most steps to take.
    pub max_iterations: usize,
    /// GMRES starts afresh after this many steps, to bound its memory.
    pub restart: Option<usize>,
    /// What the outer iteration is preconditioned by.
    pub preconditioner: Preconditioner,
    /// The smoother of the global cycle.
    pub smoother: Smoother,
    /// Sweeps before and after the coarse correction, or Chebyshev's degree. `None` is the smoother's own.
    pub smoothing_steps: Option<usize>,
    /// Makes Chebyshev's polynomial one of the first kind, for eigenvalues down to the largest over this. `None` is the
    /// fourth kind.
    pub smoothing_range: Option<f64>,
    /// The smoother of the local cycle.
    pub local: Local,
    /// Local V-cycles a patch, the paper's N_MG. With 0, the local smoother alone takes their place: one step, or up
    /// to four of [`Local::Harmonic`] on sheared cells if `omega` is not given.
    pub cycles: usize,
    /// The damping of the local smoother or of point Jacobi, obeyed as given. `None` is the smoother's own.
    pub omega: Option<f64>,
    /// What is done on level 1.
    pub coarse: Coarse,
    /// What the global cycle coarsens first.
    pub coarsening: Coarsening,
    /// The arithmetic of the cycle.
    pub precision: Precision,
    /// The experiment on a single patch: the preconditioner is the local cycle alone.
    pub(crate) single_patch: bool,
    /// As `restart`, for a GMRES on level 1.
    pub(crate) coarse_restart: Option<usize>,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            solver: Krylov::Gmres,
            residual: Residual::True,
            tolerance: 1e-8,
            max_iterations: 100,
            restart: None,
            preconditioner: Preconditioner::Multigrid,
            smoother: Smoother::Patch,
            smoothing_steps: None,
            smoothing_range: None,
            local: Local::Jacobi,
            cycles: 1,
            omega: None,
            coarse: Coarse::Auto,
            coarsening: Coarsening::Mesh,
            precision: Precision::Double,
            single_patch: false,
            coarse_restart: None,
        }
    }
}

impl Method {
    /// `smoothing_steps`, or else the smoother's own for elements of this degree.
    pub(crate) fn steps(&self, degree: usize) -> usize {
        self.smoothing_steps.unwrap_or(match self.smoother {
            Smoother::Chebyshev => 4 + degree / 4,
            _ => 1,
        })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let refuse = |text: String| Err(Error::Input(text));
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return refuse(format!("tolerance is {:e}, but must lie between 0 and 1", self.tolerance));
        }
        if let Some(omega) = self.omega.filter(|&omega| !(omega > 0.0 && omega <= 2.0)) {
            return refuse(format!("omega is {omega}, but must be above 0 and at most 2"));
        }
        if let Some(range) = self.smoothing_range.filter(|range| !(2.0..=1e4).contains(range)) {
            return refuse(format!("smoothing-range is {range}, but must be from 2 to 1e4"));
        }
        for (name, value) in [("smoothing-steps", self.smoothing_steps), ("restart", self.restart)] {
            if value == Some(0) {
                return refuse(format!("{name} is 0, but must be at least 1"));
            }
        }
        Ok(())
    }
}
