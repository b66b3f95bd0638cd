//! High-order matrix-free finite elements, solved by multigrid within multigrid.
//!
//! Put a [`Problem`] on a [`Mesh`] or a [`Hierarchy`], choose a [`Method`], and give both to a [`Solver`]:
//!
//! ```
//! use patchmg::{Hierarchy, Mesh, Method, Problem, Solver};
//!
//! let problem = Problem::new(Hierarchy::new(Mesh::grid(2)?, 3)?, 7).constant_rhs(1.0);
//! let mut solver = Solver::new(&problem, &Method::default())?;
//! assert!(solver.solve().is_converged());
//! let integral = solver.space().integral(&solver.solution());
//! assert!((integral - 0.0351442537).abs() < 1e-9);
//! # Ok::<(), patchmg::Error>(())
//! ```
//!
//! What this reference shows is kept in later releases. Items that it hides serve the command and the page alone.

// Each module uses only those listed before it.
mod error;
#[doc(hidden)]
pub mod limits;

#[doc(hidden)]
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
