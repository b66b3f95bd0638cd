//! The rule behind `tuned`. docs/performance.md states it.

use super::Settings;
use crate::{Coarse, Coarsening, Krylov, Local, Mesh, Method, Precision, Smoother, multigrid::Algebraic};

/// A cell counts as stretched from this [`Mesh::anisotropy`] on.
const STRETCHED: f64 = 4.0;

/// The fastest method for a problem on `mesh`, its first level. What `given` says of the method is laid over it.
pub(super) fn tuned(given: &Settings, mesh: &Mesh) -> Method {
    let base = Method { solver: Krylov::Cg, local: Local::Harmonic, ..Method::default() };
    if given.is_single_patch() {
        return base;
    }
    let names_patches = given.local.is_some() || given.patch_solver.is_some() || given.cycles.is_some();
    let smoother = given.smoother.unwrap_or(if names_patches { Smoother::Patch } else { Smoother::Chebyshev });
    // These choices of the user's make the cycle unsymmetric, or can make it indefinite.
    let is_safe = given.omega.is_none() && given.local != Some(Local::Cartesian);
    let solver = if is_safe { Krylov::Cg } else { Krylov::Gmres };
    // The local smoother alone takes more steps than a local cycle, but less time.
    let base = Method { solver, smoother, cycles: 0, coarse: Coarse::Cycle, precision: Precision::Mixed, ..base };

    let stretched = (0..mesh.cell_count()).filter(|&cell| mesh.anisotropy(cell) >= STRETCHED).count();
    if 10 * stretched < mesh.cell_count() {
        // An accurate solve on level 1 needs a cycle that gets there.
        let is_open = given.coarse.is_none_or(|coarse| coarse == base.coarse);
        return if is_open { Method { coarsening: Coarsening::Degree, ..base } } else { base };
    }
    // Across stretched cells, error that a smoother leaves behind still oscillates, so the degree must be kept.
    let most_nodes = mesh.cell_count() as f64 * (given.degree() as f64 + 1.0).powi(mesh.dim() as i32);
    let coarse =
        if Algebraic::is_direct(mesh.dim(), given.degree(), most_nodes) { Coarse::Auto } else { Coarse::Cycle };
    // That leaves much to the smoother, so its polynomial is long.
    let is_long = smoother == Smoother::Chebyshev && given.smoothing_steps.is_none();
    // Aiming low damps the rest less, which costs about nine steps. Low degrees need fewer than that.
    let smoothing_range = (is_long && given.degree() >= 5).then_some(400.0);
    Method { smoothing_steps: is_long.then_some(12), smoothing_range, coarse, ..base }
}
