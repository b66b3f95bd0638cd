//! Results as files and pictures.

#[doc(hidden)]
pub mod chart;
mod vtu;
#[cfg(not(target_family = "wasm"))]
mod whole;

pub use vtu::Vtu;
#[cfg(not(target_family = "wasm"))]
pub use whole::write_whole;
