//! `patchmg solve`: one run.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
    process::ExitCode,
};

use clap::{ArgMatches, Command};
use patchmg::{
    Residual,
    experiment::{Experiment, Plan, Report, Run, Settings, describe_bytes},
    limits,
    output::{chart::Chart, write_whole},
};

use crate::{Failure, flags, machine, print, remark};

pub fn command() -> Command {
    Command::new("solve")
        .about("Solve one problem")
        .after_help("Example: patchmg solve --mesh grid --levels 5 --degree 7 --distortion 0.25")
        .arg(flags::json())
        .arg(flags::output("Write the solution (.vtu), the history (.csv), its plot (.svg) or the report (.json)"))
        .arg(machine::memory_flag())
        .args(flags::all())
}

enum Format {
    Json,
    Svg,
}

fn format_of(ending: &str) -> Result<Format, &'static str> {
    match ending.to_lowercase().as_str() {
        "json" => Ok(Format::Json),
        "svg" => Ok(Format::Svg),
        _ => Err("its name must end in .vtu, .csv, .svg or .json"),
    }
}

pub fn run(arguments: &ArgMatches) -> Result<ExitCode, Failure> {
    let outputs = flags::outputs(arguments, format_of)?;
    let experiment = experiment(flags::settings(arguments)?)?;
    let report = solve(experiment.plan(machine::memory(arguments))?)?.report();

    let json = || format!("{:#}\n", serde_json::json!(report));
    print(&if arguments.get_flag("json") { json() } else { summary(&report) })?;
    report.warnings.iter().for_each(|warning| remark(&format!("warning: {warning}")));
    for (path, format) in outputs {
        let text = match format {
            Format::Json => json(),
            Format::Svg => Chart::convergence(&report.residuals, report.settings.tolerance.unwrap_or(0.0)).to_svg(),
        };
        write_whole(path, |out| out.write_all(text.as_bytes())).map_err(crate::cannot_write(path))?;
    }
    if !report.converged && arguments.get_flag("json") {
        remark(&report.message);
    }
    Ok(ExitCode::from(u8::from(!report.converged)))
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
