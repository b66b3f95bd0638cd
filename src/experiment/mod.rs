//! Runs described by settings, as the command and the page make them.
//!
//! [`Settings`] are checked and sized by a [`Plan`], which a [`Run`] carries out step by step, ending in a [`Report`].

mod conflicts;
mod export;
mod field;
mod file;
mod memory;
mod plan;
#[cfg(test)]
mod property;
mod report;
mod run;
mod settings;
#[cfg(test)]
mod tests;
mod text;
mod tuning;
mod typescript;

pub use conflicts::Unavailable;
pub use export::Export;
pub(crate) use field::number;
pub use field::{Alternative, Field, Kind};
pub use file::Experiment;
pub use plan::{Plan, describe_bytes};
pub use report::Report;
pub use run::Run;
pub(crate) use run::misleads;
pub use settings::{BuiltIn, FIELDS, MeshSource, MovedVertex, PatchSolver, Settings};
pub use typescript::typescript;
