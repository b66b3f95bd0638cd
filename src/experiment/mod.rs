//! Runs described by settings, as the command and the page make them.
//!
//! [`Settings`] are checked and sized by a [`Plan`], which a [`Run`] carries out step by step, ending in a [`Report`].

mod conflicts;
mod field;
mod file;
mod plan;
mod report;
mod settings;
#[cfg(test)]
mod tests;
mod text;
mod typescript;

pub use conflicts::Unavailable;
pub use field::{Alternative, Field, Kind};
pub use file::Experiment;
pub use plan::{Plan, describe_bytes};
pub use report::Report;
pub use settings::{BuiltIn, FIELDS, MeshSource, MovedVertex, PatchSolver, Settings};
pub use typescript::typescript;
