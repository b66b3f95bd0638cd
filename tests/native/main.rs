//! Tests through the public interface, in one binary so that they link once.

mod examples;
mod fuzz;
mod imported;
mod solver;
