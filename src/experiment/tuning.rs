//! The method behind `tuned`: the automatic choice, or the best round the solver settings that are given.

use super::settings::{PatchSolver, Settings};
use crate::{
    Coarse, Coarsening, Krylov, Local, Method, Preconditioner, Smoother, Start, discrete::Survey, solver::Family,
};

/// The method that `given` is laid over.
pub(super) fn tuned(given: &Settings, survey: &Survey, memory: u64) -> Method {
    // These choices of the user's make the cycle unsymmetric, or can make it indefinite.
    let suits_cg = |base: &Method| {
        let method = given.method_over(base.clone());
        given.omega.is_none() && given.local != Some(Local::Cartesian) && method.asymmetry(given.degree()).is_none()
    };
    if given.is_single_patch() {
        let base = Method { solver: Krylov::Cg, local: Local::Harmonic, ..Method::default() };
        return if given.method_over(base.clone()).asymmetry(given.degree()).is_none() {
            base
        } else {
            Method::default()
        };
    }
    let names_patches =
        [given.local.is_some(), given.patch_solver.is_some(), given.cycles.is_some(), given.patch_update.is_some()];
    let named = given.smoother.or(names_patches.contains(&true).then_some(Smoother::Patch));
    for choose in [Family::choose, Family::choose_linear] {
        let automatic = choose(survey, memory).method(survey, memory);
        if named.is_none_or(|smoother| smoother == automatic.smoother) && agrees_with(given, &automatic) {
            return automatic;
        }
    }

    let smoother = named.unwrap_or(Smoother::Chebyshev);
    // An accurate solve on level 1 needs a cycle that gets there, and full multigrid gains most from coarser meshes.
    let needs_meshes = given.coarse.is_some_and(|coarse| coarse != Coarse::Cycle) || given.start == Some(Start::Fmg);
    let suits_semi = !matches!(smoother, Smoother::Patch | Smoother::Line) && !needs_meshes && given.depth.is_none();
    let family = match (Family::for_shapes(survey), given.coarsening) {
        (_, Some(Coarsening::Semi)) => Family::SemiCoarsened,
        (Family::SemiCoarsened, coarsening) if coarsening.is_some() || !suits_semi => Family::Sheared,
        (family, _) => family,
    };
    let base = family.method(survey, memory);
    let keeps_polynomial = smoother == Smoother::Chebyshev && given.smoothing_steps.is_none();
    let base = Method {
        smoother,
        smoothing_steps: base.smoothing_steps.filter(|_| keeps_polynomial),
        smoothing_range: base.smoothing_range.filter(|_| keeps_polynomial),
        coarsening: if needs_meshes { Coarsening::Mesh } else { base.coarsening },
        fallback_memory: None,
        ..base
    };
    if suits_one_sweep(given, survey) {
        let max_iterations = 3 * base.max_iterations;
        return Method { solver: Krylov::Fcg, pre_smoothing: Some(0), max_iterations, ..base };
    }
    Method { solver: if suits_cg(&base) { Krylov::Cg } else { Krylov::Gmres }, ..base }
}

/// Whether patches with a local cycle should do without the sweep before the coarse correction. That saves a quarter of
/// the work for up to half as many steps again. It does not pay on stretched cells, and may not suit further settings.
fn suits_one_sweep(given: &Settings, survey: &Survey) -> bool {
    let is_harmless = |key: &str| ["tuned", "smoother", "patchSolver"].contains(&key);
    given.patch_solver == Some(PatchSolver::Cycle)
        && given.smoother.is_none_or(|smoother| smoother == Smoother::Patch)
        && given.max_iterations.is_none()
        && given.given().all(|(field, _)| !field.is_about_solver() || is_harmless(&field.key))
        && Family::for_shapes(survey) != Family::SemiCoarsened
}

/// Whether the settings that are given agree with the preconditioner of `method`, as those of its own report do.
fn agrees_with(given: &Settings, method: &Method) -> bool {
    let picked = given.without_solver().resolve(method.clone()).0.values();
    let mut named = super::FIELDS
        .iter()
        .zip(given.values())
        .zip(picked)
        .filter(|((field, value), _)| field.group == "Multigrid" && !value.is_null())
        .peekable();
    // Whoever names a part of a cycle wants a cycle.
    let wants_cycle = named.peek().is_some() && given.preconditioner.is_none();
    let wants_linear = given.method_over(method.clone()).needs_linear_preconditioner();
    named.all(|((_, value), picked)| value == picked)
        && !(wants_cycle && method.preconditioner != Preconditioner::Multigrid)
        && !(wants_linear && method.preconditioner == Preconditioner::Harmonic)
        && given.start != Some(Start::Fmg)
        && given.solver != Some(Krylov::Richardson)
}
