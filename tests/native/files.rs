//! The files that the command reads and writes.

use std::{fs, path::Path};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use crate::command::run_in;

/// Runs `patchmg solve --json` in a folder, and gives its report or what it said in refusing.
fn solve(folder: impl AsRef<Path>, flags: &str) -> Result<Value, String> {
    let (code, stdout, stderr) = run_in(folder.as_ref(), &format!("solve --json {flags}"));
    if code == 0 {
        return Ok(serde_json::from_str(&stdout).unwrap());
    }
    assert_eq!((code, stdout.as_str()), (2, ""));
    Err(stderr)
}

fn folder_with_block() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("block.msh"), include_bytes!("../meshes/block-v22-binary-order2.msh")).unwrap();
    folder
}

#[test]
fn each_ending_gives_its_file() {
    let folder = folder_with_block();
    let report =
        solve(&folder, "--mesh block.msh --mu all=1e5 --exact x -o u.vtu -o h.CSV -o p.svg -o r.json").unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&read("r.json")).unwrap(), report);
    let column: Vec<f64> =
        read("h.CSV").lines().skip(1).map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect();
    assert_eq!(Value::from(column), report["residuals"]);
    assert!(read("p.svg").contains("Relative residual"));

    let vtu = read("u.vtu");
    assert!(vtu.contains(r#"Name="error""#));
    let mu = vtu.lines().find(|line| line.contains(r#"Name="mu""#)).unwrap().split(['>', '<']).nth(2).unwrap();
    assert_eq!(BASE64_STANDARD.decode(mu).unwrap()[8..], 1e5f64.to_le_bytes().repeat(28));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 5);
}

#[test]
fn an_experiment_repeats_its_run_without_the_mesh_file() {
    let folder = folder_with_block();
    let first = solve(&folder, "--mesh block.msh --rhs x --neumann floor --save e.json -o r.json").unwrap();
    assert_eq!(solve(&folder, "--open r.json").unwrap()["residuals"], first["residuals"]);
    fs::remove_file(folder.path().join("block.msh")).unwrap();
    assert_eq!(solve(&folder, "--open e.json").unwrap()["residuals"], first["residuals"]);

    let changed = solve(&folder, "--open e.json --rhs 2*x").unwrap();
    assert_eq!(changed["integral"], 2.0 * first["integral"].as_f64().unwrap());
    assert!(solve(&folder, "--open e.json --mesh other.msh").unwrap_err().contains("other.msh"));
    assert!(solve(&folder, "--open e.json -o ./e.json").unwrap_err().contains("would replace the experiment"));
}

#[test]
fn what_an_experiment_could_not_keep_is_in_the_report() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("e.json"), r#"{"settings": {"degree": 99}}"#).unwrap();
    assert!(solve(&folder, "--open e.json").unwrap()["warnings"][0].as_str().unwrap().contains("degree is 99"));
}

#[test]
fn a_refused_run_leaves_every_file_as_it_was() {
    let folder = folder_with_block();
    fs::write(folder.path().join("u.vtu"), "kept").unwrap();
    fs::File::create(folder.path().join("huge.msh")).unwrap().set_len(1 << 30).unwrap();
    for (flags, words) in [
        ("--mesh huge.msh", "larger than the limit"),
        (&format!("--mesh {}u.vtu", "./".repeat(50)), "u.vtu\": this is not a Gmsh mesh"),
        ("--open block.msh", "not an experiment file"),
        ("--mesh block.msh --save block.msh", "must end in .json"),
        ("--mesh block.msh --neumann roof", r#"it has "floor", "5""#),
        ("--mesh block.msh --mu all=1-x", "must be positive"),
        ("--mesh grid --neumann left --neumann right --neumann top --neumann bottom", "singular"),
        ("--rhs 2*sni(x)", "2*sni(x)\n    ^^^"),
    ] {
        let message = solve(&folder, &format!("{flags} -o u.vtu")).unwrap_err();
        assert!(message.contains(words), "{flags}: {message}");
    }
    assert_eq!(fs::read(folder.path().join("u.vtu")).unwrap(), b"kept");
}
