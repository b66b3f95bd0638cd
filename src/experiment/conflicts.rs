//! Choices that cannot work beside the others, and settings that have no effect.

use serde::Serialize;
use serde_json::Value;

use super::{BuiltIn, FIELDS, PatchSolver, Settings};
use crate::{Coarsening, Error, Krylov, Method, Preconditioner, Smoother};

/// A control, or one of its values, that should be disabled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Unavailable {
    /// The setting's JSON key.
    pub setting: &'static str,
    /// The one value that is unavailable, or `None` for the whole setting.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<&'static str>,
    /// Whether choosing it is an error. Otherwise it merely has no effect.
    pub refused: bool,
    /// Why.
    pub reason: &'static str,
}

impl Settings {
    /// What cannot be chosen, or would change nothing, beside these settings.
    pub(crate) fn unavailable(&self) -> Vec<Unavailable> {
        let single = self.is_single_patch();
        let Self { preconditioner, smoother, solver, patch_solver, coarsening, .. } = self.complete();
        let mut list: Vec<Unavailable> = Vec::new();
        let mut add = |applies: bool, refused: bool, settings: &[&'static str], value, reason| {
            for &setting in settings {
                if applies && list.iter().all(|other| other.setting != setting) {
                    list.push(Unavailable { setting, value, refused, reason });
                }
            }
        };
        let mut idle = |applies, settings: &[_], reason| add(applies, false, settings, None, reason);

        let patch = ["local", "patchSolver", "cycles"];
        let levels = ["smoothingSteps", "coarse", "coarsening"];
        let cycle = [&patch[..], &levels, &["smoother", "smoothingRange", "omega", "precision"]].concat();
        idle(preconditioner != Some(Preconditioner::Multigrid), &cycle, "only multigrid has a cycle to set up");
        idle(smoother != Some(Smoother::Patch), &patch, "only the patch smoother solves local problems");
        idle(smoother == Some(Smoother::Chebyshev), &["omega"], "Chebyshev's polynomial sets its own damping");
        idle(smoother != Some(Smoother::Chebyshev), &["smoothingRange"], "only Chebyshev's polynomial has a range");
        idle(single && smoother == Some(Smoother::Patch), &levels, "one patch is solved by the local cycle alone");
        idle(patch_solver == Some(PatchSolver::Smoother), &["cycles"], "the local smoother stands in for the cycles");
        idle(coarsening == Some(Coarsening::Degree), &["coarse"], "coarsening by degree always ends in a factor");
        idle(
            self.degree() == 1 && smoother == Some(Smoother::Patch),
            &["omega"],
            "at degree 1 a patch is solved exactly",
        );
        idle(self.built_in() != Some(BuiltIn::Kershaw), &["epsilon"], "only the Kershaw mesh has an ε");
        // Tuning may pick either solver.
        idle(solver != Some(Krylov::Gmres) && self.tuned != Some(true), &["restart"], "only GMRES restarts");

        add(single, true, &["levels"], None, "a single patch has one level; choose grid or kershaw to refine");
        add(!single, true, &["vertices"], None, "only the vertices of a single patch can be moved");
        let reason = "the cartesian smoother needs a box of 4 or 8 cells, which the simplex patch is not";
        add(self.built_in() == Some(BuiltIn::Simplex), true, &["local"], Some("cartesian"), reason);
        let reason = "the cartesian smoother needs boxes, and the patches on a neumann boundary are only half of one";
        add(self.neumann.iter().flatten().next().is_some(), true, &["local"], Some("cartesian"), reason);
        list
    }

    /// Takes out the settings that cannot work beside the others, with a note for each.
    pub(crate) fn drop_conflicts(&mut self) -> Vec<String> {
        let mut values = self.values();
        let notes = self.conflicts().into_iter().map(|Misfit { index, given, reason }| {
            values[index] = Value::Null;
            format!("Ignored: {given}, but {reason}")
        });
        let notes = notes.collect();
        *self = Self::from_values(values);
        notes
    }

    /// Refuses the first setting that cannot work.
    pub(super) fn check_conflicts(&self) -> Result<(), Error> {
        match self.conflicts().first() {
            Some(Misfit { given, reason, .. }) => Err(Error::Input(format!("{given}, but {reason}"))),
            None => Ok(()),
        }
    }

    /// Warns of the settings that are given in vain, where `base` is the method for those that are not given.
    /// A report's settings hold all of `base`, and must repeat their run without a warning.
    pub(super) fn idle_warnings(&self, base: &Method) -> Vec<String> {
        // Once the tuning has picked, nothing is left open for it.
        let rules = Self { tuned: None, ..self.resolve(base.clone()).0 }.unavailable();
        let (values, picked) = (self.values(), Self::of_method(base).values());
        let idle = self.misfits(rules.into_iter().filter(|rule| !rule.refused));
        let idle = idle.into_iter().filter(|misfit| values[misfit.index] != picked[misfit.index]);
        idle.map(|Misfit { given, reason, .. }| format!("{given}, to no effect: {reason}")).collect()
    }

    fn conflicts(&self) -> Vec<Misfit> {
        self.misfits(self.unavailable().into_iter().filter(|rule| rule.refused))
    }

    /// Those of the unavailable choices that were made, unless they only repeat a default.
    fn misfits(&self, rules: impl Iterator<Item = Unavailable>) -> Vec<Misfit> {
        let values = self.values();
        let bare = Self { mesh: self.mesh.clone(), degree: self.degree, smoother: self.smoother, ..Self::default() };
        let defaults = Self { smoother: Some(Smoother::Patch), ..bare.complete() }.values();
        let made = |rule: Unavailable| {
            let index = FIELDS.iter().position(|field| field.key == rule.setting)?;
            let (field, value) = (&FIELDS[index], &values[index]);
            let chosen = !value.is_null() && *value != defaults[index] && rule.value.is_none_or(|name| value == name);
            let text = if field.kind.is_list() { "given".into() } else { field.write(value).concat() };
            chosen.then(|| Misfit { index, given: format!("{} is {text}", field.name), reason: rule.reason })
        };
        rules.filter_map(made).collect()
    }
}

/// An unavailable choice that was made.
struct Misfit {
    /// Its place in [`FIELDS`].
    index: usize,
    /// What it is set to, in words.
    given: String,
    reason: &'static str,
}
