//! Tests through the public interface, in one binary so that they link once.

mod fuzz;
mod solver;
