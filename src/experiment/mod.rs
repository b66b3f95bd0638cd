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

#[doc(hidden)]
pub use conflicts::Unavailable;
#[doc(hidden)]
pub use export::Export;
pub(crate) use field::number;
#[doc(hidden)]
pub use field::{Alternative, Field, Kind};
pub use file::Experiment;
pub use plan::Plan;
#[doc(hidden)]
pub use plan::describe_bytes;
pub use report::Report;
pub use run::Run;
pub(crate) use run::misleads;
#[doc(hidden)]
pub use settings::FIELDS;
pub use settings::{BuiltIn, MeshSource, MovedVertex, PatchSolver, Settings};
#[doc(hidden)]
pub use typescript::typescript;
