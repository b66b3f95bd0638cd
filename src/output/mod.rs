//! Results as files and pictures.

pub mod chart;
#[cfg(not(target_family = "wasm"))]
mod whole;

#[cfg(not(target_family = "wasm"))]
pub use whole::write_whole;
