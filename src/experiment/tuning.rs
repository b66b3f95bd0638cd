//! The rule behind `tuned`.

use super::Settings;
use crate::{Coarsening, Krylov, Local, Method, Precision};

/// The fastest method for a problem. Whatever `given` says of the method is laid over it afterwards.
pub(super) fn tuned(given: &Settings) -> Method {
    let robust = Method { local: Local::Harmonic, ..Method::default() };
    if given.is_single_patch() {
        return Method { solver: Krylov::Cg, ..robust };
    }
    Method { coarsening: Coarsening::Degree, precision: Precision::Mixed, ..robust }
}
