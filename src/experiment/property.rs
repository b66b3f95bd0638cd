//! Any valid settings: the run ends, and "converged" is true by a matrix that the solver never saw.

use rayon::prelude::*;

use super::{FIELDS, Field, Kind, Plan, Report, Run, Settings, build::formula};
use crate::{
    Residual,
    random::{Purpose, Random},
    testing::{assembled_by_cell, times},
    vector::norm,
};

const CASES: u64 = 1500;
/// The dense matrix stays quick up to here.
const MOST_DOFS: usize = 1000;

fn pick<T: Copy>(random: &mut Random, values: &[T]) -> T {
    values[(random.uniform() * values.len() as f64) as usize]
}

/// A valid value, read off the table of settings so that a new setting is drawn too. Ends of ranges come often.
fn draw(random: &mut Random, Field { name, kind, .. }: &Field) -> String {
    let spread = random.uniform();
    let fraction = pick(random, &[0.0, 1.0, spread, spread, spread, spread]);
    match (name.as_str(), kind) {
        ("levels" | "threads", _) => pick(random, &["1", "2", "3"]).into(),
        ("smoothing-steps" | "restart", _) => pick(random, &["1", "2", "5"]).into(),
        ("max-iterations", _) => pick(random, &["1", "7", "300"]).into(),
        ("tolerance", _) => pick(random, &["0.99", "1e-3", "1e-11", "1e-14", "1e-300"]).into(),
        ("jump", _) => format!("1e{}", (16.0 * fraction - 8.0).round()),
        ("rhs", _) => pick(random, &["0", "1", "1e100", "1e-100*x", "sin(9*x)*y"]).into(),
        ("mu", _) => pick(random, &["1e-9", "1+x^2", "exp(8*y)", "if(x<0.4,1e3,1)"]).into(),
        (_, Kind::Choice { choices } | Kind::Mesh { choices }) => {
            pick(random, &choices.iter().map(|choice| choice.name).collect::<Vec<_>>()).into()
        }
        (_, &Kind::Integer { min, max }) => (min + ((max - min) as f64 * fraction).round() as u64).to_string(),
        (_, &Kind::Number { min, max, open }) => {
            (min + (max - min) * if open { fraction.max(1e-3) } else { fraction }).to_string()
        }
        (_, Kind::Switch) => "true".into(),
        (_, Kind::Formula { .. } | Kind::GroupFormulas) => pick(random, &["1", "x-y+z", "cos(5*x)"]).into(),
        (_, Kind::Names) => pick(random, &["left", "top"]).into(),
        (_, Kind::Cells) => pick(random, &["", "1", "0,2"]).into(),
        (_, Kind::Vertices) => pick(random, &["0:-0.2,-0.1", "1:0.9,-0.1", "0:-0.1,0,-0.2"]).into(),
    }
}

/// Draws until the settings are valid and small.
fn plan(seed: u64) -> Plan {
    let mut random = Random::new(seed, Purpose::Distortion);
    loop {
        let mut settings = Settings::default();
        for field in FIELDS.iter() {
            let share = match field.name.as_str() {
                "mesh" | "dim" | "degree" | "levels" | "local" | "solver" => 0.9,
                "preconditioner" | "vertices" | "threads" | "cycles" => 0.15,
                _ => 0.35,
            };
            if random.uniform() < share {
                settings.set(&field.name, &draw(&mut random, field)).unwrap();
            }
        }
        settings.drop_conflicts();
        if let Some(plan) = Plan::new(&settings, None, u64::MAX).ok().filter(|plan| plan.dofs() <= MOST_DOFS) {
            return plan;
        }
    }
}

/// The report, after checking it; or `None` where the mesh that was drawn cannot be had.
fn checked(plan: Plan) -> Option<Report> {
    let (settings, case) = (plan.settings().clone(), plan.settings().without_defaults().to_command());
    let mut run = match Run::start(plan) {
        Ok(run) => run,
        Err(refusal) => {
            let is_fair = ["fold", "no boundary group"].iter().any(|cause| refusal.to_string().contains(cause));
            assert!(is_fair, "{case}: {refusal}");
            return None;
        }
    };
    let (start, b) = (run.solver().solution(), run.solver().residual());
    let report = run.finish();
    assert!(report.iterations <= run.plan().method().max_iterations, "{case}");
    assert!(report.residuals.iter().all(|residual| residual.is_finite()), "{case}");
    if !report.converged || settings.residual != Some(Residual::True) {
        return Some(report);
    }

    let (space, mu) = (run.solver().space(), formula(&settings.mu.as_ref().unwrap()[0]).unwrap());
    let jumps = |cell: usize| settings.jump_cells().contains(&(cell >> (settings.dim() * (settings.levels() - 1))));
    let matrix = assembled_by_cell(space, |cell, x| mu.eval(x) * if jumps(cell) { settings.jump() } else { 1.0 });
    let u: Vec<f64> = run.solver().solution().iter().zip(start).map(|(u, start)| u - start).collect();
    let mut residual: Vec<f64> = b.iter().zip(times(&matrix, &u)).map(|(b, image)| b - image).collect();
    // Two orders of summation differ by some roundings of the largest terms.
    let mut terms: Vec<f64> =
        matrix.row_iter().map(|row| row.iter().zip(&u).map(|(a, u)| (a * u).abs()).sum()).collect();
    [&mut residual, &mut terms].into_iter().for_each(|field| space.clear_constrained(field));
    let allowed = run.plan().method().tolerance * norm(&b) + 64.0 * f64::EPSILON * norm(&terms);
    assert!(norm(&residual) <= allowed, "{case}: the residual is {:e}, not {allowed:e}", norm(&residual));
    Some(report)
}

#[test]
fn every_valid_run_ends_and_converged_is_true() {
    let reports: Vec<Report> = (0..CASES).into_par_iter().filter_map(|seed| checked(plan(seed))).collect();
    let count = |outcome| reports.iter().filter(|report| report.outcome == outcome).count() as u64;
    // The draws must reach both the claim that is checked, and the ways round it.
    assert!(count("converged") > CASES / 3, "{}", count("converged"));
    assert!(["out of iterations", "diverged", "broke down", "stagnated"].into_iter().all(|outcome| count(outcome) > 0));
}
