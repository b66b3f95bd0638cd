//! Flags, made from the table of settings.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use patchmg::experiment::{FIELDS, Field, Kind, Settings};

use crate::Failure;

/// A flag for every setting.
pub fn all() -> impl Iterator<Item = Arg> {
    FIELDS.iter().map(flag)
}

/// The flags of some settings.
pub fn named(names: &[&str]) -> impl Iterator<Item = Arg> {
    FIELDS.iter().filter(|field| names.contains(&field.name.as_str())).map(flag)
}

fn flag(field: &'static Field) -> Arg {
    let Field { name, help, default, kind, .. } = field;
    let flag = Arg::new(name).long(name).help_heading(field.group);
    let (placeholder, choices) = match kind {
        Kind::Switch => {
            return flag.help(*help).value_name("BOOL").num_args(0..=1).default_missing_value("true");
        }
        Kind::Choice { choices } => ("NAME", &choices[..]),
        Kind::Mesh { choices } => ("NAME|FILE", &choices[..]),
        Kind::Integer { .. } => ("N", &[][..]),
        Kind::Number { .. } => ("X", &[][..]),
        Kind::Formula { .. } | Kind::GroupFormulas => ("FORMULA", &[][..]),
        _ => ("VALUE", &[][..]),
    };
    let repeats = if kind.is_list() { "; repeatable" } else { "" };
    let help = format!("{help} [{}{repeats}; default: {default}]", kind.describe());
    let meanings: String = choices.iter().map(|choice| format!("\n  {}: {}", choice.name, choice.help)).collect();
    flag.value_name(placeholder)
        .long_help(format!("{help}{meanings}"))
        .help(help)
        .action(if kind.is_list() { ArgAction::Append } else { ArgAction::Set })
        .allow_hyphen_values(matches!(kind, Kind::Formula { .. } | Kind::GroupFormulas | Kind::Number { .. }))
        .allow_negative_numbers(true)
}

/// The settings among the arguments.
pub fn settings(arguments: &ArgMatches) -> Result<Settings, Failure> {
    let mut settings = Settings::default();
    for Field { name, .. } in FIELDS.iter() {
        for text in arguments.try_get_many::<String>(name).ok().flatten().into_iter().flatten() {
            settings.set(name, text)?;
        }
    }
    Ok(settings)
}

pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub fn file(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name("FILE").value_parser(value_parser!(PathBuf)).help(help)
}

pub fn json() -> Arg {
    switch("json", "Print one JSON value and nothing else")
}

pub fn output(help: &'static str) -> Arg {
    file("output", help).short('o').action(ArgAction::Append)
}

/// The files that a flag names for writing, each with the format of its ending. They are checked first, so that no run is wasted.
pub fn outputs<'a, F, E: std::fmt::Display>(
    arguments: &'a ArgMatches,
    flag: &str,
    format_of: impl Fn(&str) -> Result<F, E>,
) -> Result<Vec<(&'a Path, F)>, Failure> {
    let check = |path: &Path| {
        let format = format_of(&path.extension().unwrap_or_default().to_string_lossy()).map_err(|e| e.to_string())?;
        match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            Some(folder) => Err(format!("there is no folder {}", folder.display())),
            None if path.is_dir() => Err("it is a folder".into()),
            None => Ok(format),
        }
    };
    let paths = arguments.get_many::<PathBuf>(flag).into_iter().flatten();
    let checked = paths.map(|path| match check(path) {
        Ok(format) => Ok((path.as_path(), format)),
        Err(cause) => Err(format!("cannot write {}: {cause}", path.display()).into()),
    });
    checked.collect()
}
