//! `patchmg solve`: one run.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{ArgMatches, Command};
use patchmg::{
    Residual,
    experiment::{Experiment, Export, Plan, Report, Run, Settings, describe_bytes},
    limits,
    output::write_whole,
};

use crate::{Failure, flags, machine, print, remark};

pub fn command() -> Command {
    Command::new("solve")
        .about("Solve one problem")
        .after_help("Example: patchmg solve --mesh grid --levels 5 --degree 7 --distortion 0.25")
        .arg(flags::json())
        .arg(flags::output("Write the solution (.vtu), the history (.csv), its plot (.svg) or the report (.json)"))
        .arg(flags::file("open", "Start from a saved experiment or a report; other flags override its settings"))
        .arg(flags::file("save", "Save the settings and the mesh as one experiment file (.json)"))
        .arg(machine::memory_flag())
        .args(flags::all())
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode, Failure> {
    let outputs = flags::outputs(arguments, "output", Export::of_ending)?;
    let is_json = |ending: &str| ending.eq_ignore_ascii_case("json").then_some(()).ok_or("its name must end in .json");
    let saved = flags::outputs(arguments, "save", is_json)?.pop().map(|(path, ())| path);
    let opened = arguments.get_one::<PathBuf>("open").map(PathBuf::as_path);
    let is_experiment = |path: &Path| opened.into_iter().chain(saved).any(|other| is_same_file(path, other));
    if let Some((path, _)) = outputs.iter().find(|(path, _)| is_experiment(path)) {
        return Err(format!("cannot write {}: the report would replace the experiment", path.display()).into());
    }

    let given = flags::settings(arguments)?;
    let (experiment, notes) = match opened {
        Some(path) => open(path, given)?,
        None => (experiment(given)?, Vec::new()),
    };
    let run = solve(experiment.plan(machine::memory(arguments))?.with_warnings(notes))?;
    let report = run.report();

    print(&if arguments.get_flag("json") { format!("{:#}\n", serde_json::json!(report)) } else { summary(&report) })?;
    report.warnings.iter().for_each(|warning| remark(&format!("warning: {warning}")));
    for (path, export) in outputs {
        write_whole(path, |out| export.write(&run, out)).map_err(crate::cannot_write(path))?;
    }
    if let Some(path) = saved {
        write_whole(path, |out| out.write_all(experiment.to_json().as_bytes())).map_err(crate::cannot_write(path))?;
    }
    if !report.converged && arguments.get_flag("json") {
        remark(&report.message);
    }
    Ok(ExitCode::from(u8::from(!report.converged)))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolve = |path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolve(a) == resolve(b)
}

/// A saved experiment under the settings that are `given`, and notes on what was ignored in it.
fn open(path: &Path, given: Settings) -> Result<(Experiment, Vec<String>), Failure> {
    let in_file = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
    let bytes = read_up_to(path, limits::EXPERIMENT_BYTES).map_err(|cause| in_file(&cause))?;
    let (saved, notes) = Experiment::from_json(&bytes).map_err(|cause| in_file(&cause))?;
    let mesh = saved.mesh.filter(|_| given.mesh.is_none());
    let settings = given.or(&saved.settings);
    Ok((if mesh.is_some() { Experiment::new(settings, mesh) } else { experiment(settings)? }, notes))
}

/// The settings with the contents of their mesh file, if they name one.
pub fn experiment(settings: Settings) -> Result<Experiment, Failure> {
    let mesh = settings.mesh_file().map(|name| {
        read_up_to(Path::new(name), limits::MESH_BYTES).map_err(|cause| {
            format!("mesh is {name:?}, which is not patch, simplex, grid or kershaw, and cannot be read: {cause}")
        })
    });
    let mesh = mesh.transpose()?;
    Ok(Experiment::new(settings, mesh))
}

fn read_up_to(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MiB", limit >> 20));
    let file = File::open(path)?;
    if file.metadata()?.len() > limit as u64 {
        return Err(too_large());
    }
    // A pipe has no length to check beforehand.
    let mut bytes = Vec::new();
    if file.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit { Err(too_large()) } else { Ok(bytes) }
}

fn solve(plan: Plan) -> Result<Run, Failure> {
    const LENGTH: u64 = 1000;
    let (tolerance, most) = (plan.method().tolerance, plan.method().max_iterations);
    let bar = machine::progress(LENGTH);
    bar.set_message(format!("setting up {} unknowns", plan.dofs()));
    let mut run = Run::start(plan)?;
    while run.step().is_none() {
        let (step, residual) = run.progress();
        // The run ends by its tolerance or by its steps, whichever comes first.
        let done = (residual.ln() / tolerance.ln()).max(step as f64 / most as f64);
        bar.set_position((done * LENGTH as f64) as u64);
        bar.set_message(format!("step {step}, residual {residual:.1e}"));
    }
    Ok(run)
}

/// The settings of some groups that have an effect: the main ones, and any other that is not at its default.
fn in_effect(complete: &Settings, groups: [&str; 2]) -> String {
    const MAIN: [&str; 9] = ["mesh", "dim", "degree", "levels", "rhs", "smoother", "local", "cycles", "solver"];
    let mut untuned = complete.clone();
    (untuned.tuned, untuned.threads) = (None, None);
    let (idle, changed) = (complete.unavailable(), untuned.without_defaults());
    let has_effect = |key: &str| idle.iter().all(|rule| rule.setting != key || rule.value.is_some());
    let is_news = |key: &str| MAIN.contains(&key) || changed.texts().any(|(field, _)| field.key == key);
    let shown = complete.texts().filter(|(field, _)| groups.contains(&field.group));
    let shown = shown.filter(|(field, _)| has_effect(&field.key) && is_news(&field.key));
    shown.map(|(field, text)| format!("{} {text}", field.name)).collect::<Vec<_>>().join(", ")
}

fn summary(report: &Report) -> String {
    let settings = &report.settings;
    let last = report.residuals[report.iterations];
    let mut lines = vec![
        ("problem", in_effect(settings, ["Mesh", "Equation"])),
        ("size", format!("{} unknowns in {} cells", report.dofs, report.cells)),
        ("method", in_effect(settings, ["Multigrid", "Iteration"])),
    ];
    lines.extend((report.rejected_draws > 0).then(|| ("draws", format!("{} rejected", report.rejected_draws))));
    let preconditioned = settings.residual == Some(Residual::Preconditioned);
    lines.extend(preconditioned.then(|| ("residual", format!("{last:.2e} after the preconditioner"))));
    lines.push(("true residual", format!("{:.2e}", report.true_residual)));
    lines.push(("integral of u", format!("{:.10e}", report.integral)));
    lines.extend(report.l2_error.map(|error| ("L2 error", format!("{error:.3e}"))));
    let [setup, solve] = [report.setup_seconds, report.solve_seconds].map(seconds);
    lines.push(("time", format!("{setup} to set up, {solve} to solve; threads: {}", settings.threads.unwrap_or(1))));
    lines.push(("memory", format!("about {}", describe_bytes(report.estimated_bytes))));
    lines.iter().fold(format!("{}\n", report.message), |text, (name, value)| text + &format!("  {name:15}{value}\n"))
}

fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", 1e3 * seconds) } else { format!("{seconds:.2} s") }
}
