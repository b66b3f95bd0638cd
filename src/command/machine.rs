//! What this machine offers: memory, and a terminal.

use std::time::Duration;

use clap::{Arg, ArgMatches};
use indicatif::{ProgressBar, ProgressStyle};
use sysinfo::System;

pub fn memory_flag() -> Arg {
    let gigabytes = |text: &str| match text.parse::<f64>() {
        Ok(gigabytes) if gigabytes > 0.0 => Ok((gigabytes * 1e9) as u64),
        _ => Err("it must be a number of gigabytes above 0"),
    };
    let help = "The memory that a run may take, in gigabytes [default: nine tenths of what is available]";
    Arg::new("memory").long("memory").value_name("GB").value_parser(gigabytes).help(help)
}

/// The bytes that a run may take.
pub fn memory(arguments: &ArgMatches) -> u64 {
    arguments.get_one("memory").copied().unwrap_or_else(|| {
        let mut system = System::new();
        system.refresh_memory();
        let container = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
        // A system that does not tell reports 0.
        let known = [Some(system.available_memory()), container].into_iter().flatten().filter(|&bytes| bytes > 0);
        known.min().map_or(u64::MAX, |bytes| bytes / 10 * 9)
    })
}

/// A bar on standard error, which shows only on a terminal and is cleared when it is dropped.
pub fn progress(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {bar:28} {wide_msg}");
    let bar = ProgressBar::new(length).with_style(style.expect("the template is valid").progress_chars("━╸─"));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}
