//! Continuous finite elements: numbering, the Laplace operator, transfers and fields.

mod cell_loop;
mod element;
mod field;
mod form;
mod geometry;
mod laplace;
mod space;
mod split;
#[cfg(test)]
mod tests;
mod transfer;

pub(crate) use cell_loop::blocks_per_batch;
pub(crate) use element::Element;
pub(crate) use form::Form;
pub(crate) use geometry::{shape_len, shapes};
pub(crate) use laplace::Laplace;
pub(crate) use space::Domain;
pub use space::Space;
pub(crate) use transfer::{DegreeTransfer, Transfer};
