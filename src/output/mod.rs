//! Results as files and pictures.

pub mod chart;
