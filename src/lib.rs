//! High-order matrix-free finite elements, solved by multigrid within multigrid.

// Each module uses only those listed before it.
mod error;
pub mod limits;

pub mod formula;
mod parallel;
mod random;

mod simd;

mod basis;
mod tensor;
mod text;
mod vector;

mod mesh;

mod method;
mod problem;

mod fem;

mod cycle;
mod krylov;

mod patch;

mod multigrid;

mod solver;

mod bench;
#[cfg(test)]
mod testing;

pub mod experiment;

// Only the page and the tests look inside.
#[cfg_attr(not(feature = "wasm"), allow(dead_code, unused_imports))]
mod inspect;

pub mod output;

// Public for the command alone: studies are promised as `patchmg study`, not as Rust.
#[doc(hidden)]
pub mod study;

#[cfg(feature = "wasm")]
#[doc(hidden)]
pub mod wasm;

pub use bench::Throughput;
pub use error::Error;
pub use fem::Space;
pub use krylov::Outcome;
pub use mesh::{Hierarchy, Mesh, Point, gmsh};
pub use method::{Coarse, Coarsening, Krylov, Local, Method, Precision, Preconditioner, Residual, Smoother};
pub use problem::Problem;
pub use solver::Solver;

/// The manual's example runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
