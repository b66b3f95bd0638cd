//! What a run found.

use serde::Serialize;

use super::Settings;

pub(super) struct ReportField {
    pub key: &'static str,
    pub help: &'static str,
    pub typescript: &'static str,
    pub optional: bool,
}

/// Makes [`Report`] and its description from one table of `name: type = JSON key, TypeScript type`.
macro_rules! report {
    ($($(#[doc = $help:literal])+ $name:ident: $type:ty = $key:literal, $typescript:literal $(, $absent:literal)?;)+) => {
        /// What a run found, or has found so far.
        #[derive(Clone, Debug, Serialize)]
        #[non_exhaustive]
        pub struct Report {
            $($(#[doc = $help])+ #[serde(rename = $key $(, skip_serializing_if = $absent)?)] pub $name: $type,)+
        }

        pub(super) const REPORT_FIELDS: &[ReportField] = &[$(ReportField {
            key: $key,
            help: concat!($($help),+),
            typescript: $typescript,
            optional: !concat!($($absent)?).is_empty(),
        },)+];
    };
}

report! {
    /// The complete settings, which repeat the run.
    settings: Settings = "settings", "Settings";
    /// Cells of the finest mesh.
    cells: usize = "cells", "number";
    /// Nodes of the finest mesh, those on the boundary included.
    dofs: usize = "dofs", "number";
    /// Whether the chosen residual met the tolerance.
    converged: bool = "converged", "boolean";
    /// How the run ended.
    outcome: &'static str = "outcome",
        r#""running" | "converged" | "out of iterations" | "diverged" | "broke down" | "stagnated""#;
    /// The outcome as a sentence, with its cause.
    message: String = "message", "string";
    /// Steps taken.
    iterations: usize = "iterations", "number";
    /// The relative residual in the chosen norm, from step 0.
    residuals: Vec<f64> = "residuals", "number[]";
    /// The relative true residual, recomputed from the answer.
    true_residual: f64 = "trueResidual", "number";
    /// The integral of u over the domain.
    integral: f64 = "integral", "number";
    /// The L2 norm of the error, if `exact` is given.
    l2_error: Option<f64> = "l2Error", "number", "Option::is_none";
    /// The arithmetic done up to each step, counted in applications of the finest operator.
    work: Vec<f64> = "work", "number[]";
    /// The time up to each step, set-up included.
    seconds: Vec<f64> = "seconds", "number[]";
    /// The time to build the meshes and the solver.
    setup_seconds: f64 = "setupSeconds", "number";
    /// The time spent iterating.
    solve_seconds: f64 = "solveSeconds", "number";
    /// Draws of the distortion that folded a cell and were drawn again.
    rejected_draws: usize = "rejectedDraws", "number";
    /// The estimated peak of memory, with the Krylov vectors of the steps taken.
    estimated_bytes: u64 = "estimatedBytes", "number";
    /// What was changed, ignored or looks doubtful.
    warnings: Vec<String> = "warnings", "string[]";
}
