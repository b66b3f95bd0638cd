//! The `patchmg` command. It exits with 0 when converged, 1 when not, and 2 on bad input.

mod bench;
mod files;
mod flags;
mod machine;
mod solve;
mod study;
mod summary;
mod whole;

use std::{
    fmt::Display,
    io::{ErrorKind, Write},
    process::ExitCode,
};

use clap::Command;

/// Whatever ends a command early, in words.
type Failure = Box<dyn std::error::Error>;

/// Carries out the arguments of this process.
pub fn main() -> ExitCode {
    let matches = Command::new("patchmg")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help("Exits with 0 when converged, 1 when not, and 2 on bad input.")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .subcommand(solve::command())
        .subcommand(study::command())
        .subcommand(bench::command())
        .get_matches();
    let result = match matches.subcommand() {
        Some(("solve", arguments)) => solve::run(arguments),
        Some(("study", arguments)) => study::run(arguments),
        Some(("bench", arguments)) => bench::run(arguments),
        _ => unreachable!("clap requires one of the subcommands"),
    };
    result.unwrap_or_else(|cause| {
        remark(&format!("error: {cause}"));
        ExitCode::from(2)
    })
}

/// Writes to standard output. A reader that has left, such as `head`, is no error.
fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {cause}").into()),
        _ => Ok(()),
    }
}

fn warn(text: impl Display) {
    remark(&format!("warning: {text}"));
}

/// Writes a line to standard error, if anyone is there.
fn remark(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}
