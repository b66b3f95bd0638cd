//! The studies against the paper and an independent model, and `patchmg study`.

use std::{fs, process::Stdio, thread::sleep, time::Duration};

use patchmg::{
    Residual,
    experiment::Settings,
    study::{Budget, Entry, Format, Journal, Options, Published, Study},
};
use serde_json::{Value, json};

use crate::{
    command::{command, json_of, run, run_in},
    counts::{expected, link_of},
};

const TABLES: [&str; 3] = ["table-jacobi", "table-cartesian", "table-levels"];
const RECORD: &str = include_str!("../../results/recorded.jsonl");

fn study(name: &str, only: &str) -> Study {
    let mut options = Options::default();
    options.only = Settings::from_link(only).0;
    Study::new(name, &options).unwrap()
}

/// With the entries run that cost at most so much.
fn computed(mut study: Study, cost: f64) -> Study {
    let mut budget = Budget::new(u64::MAX);
    budget.cost = cost;
    study.restrict(budget);
    while study.advance(drop).is_some() {}
    study
}

fn recorded(name: &str) -> Study {
    let mut study = study(name, "");
    study.resume(&Journal::read(RECORD).unwrap());
    study
}

fn steps(entry: &Entry) -> Option<usize> {
    entry.trials().next().unwrap().iterations()
}

#[test]
fn the_tables_hold_every_entry_of_the_paper() {
    let printed = TABLES.iter().flat_map(|name| study(name, "").entries).filter(|entry| entry.paper.is_some());
    assert_eq!(printed.count(), 171);
    for row in expected("paper.tsv") {
        let found = json!(study(&format!("table-{}", row["table"]), &link_of(&row)).entries);
        let [entry] = &found.as_array().unwrap()[..] else { panic!("{row:?}: {found}") };
        assert_eq!(entry["paper"].to_string().trim_matches('"'), row["iterations"], "{row:?}");
        let brubeck = entry["quoted"]["by"].as_str().filter(|by| by.starts_with("Brubeck"));
        assert_eq!(brubeck.map_or(String::new(), |_| entry["quoted"]["iterations"].to_string()), row["brubeck"]);
    }
}

#[test]
fn the_numbers_of_unknowns_round_to_the_papers() {
    let entries = study("table-dofs", "").entries;
    let printed: Vec<_> = entries.iter().filter_map(|entry| Some((entry.dofs, entry.paper.as_ref()?))).collect();
    assert_eq!(printed.len(), 36);
    for (dofs, paper) in printed {
        let paper: f64 = paper.to_string().replace('k', "e3").replace('M', "e6").parse().unwrap();
        // The paper prints three digits: rounded, but cut off for Kershaw in 2D.
        let last_digit = 10f64.powi(dofs.ilog10() as i32 - 2);
        assert!((-0.5..1.0).contains(&((dofs as f64 - paper) / last_digit)), "{dofs} against {paper}");
    }
}

#[test]
fn the_quick_entries_agree_with_the_paper_and_with_the_record() {
    for name in TABLES {
        let fresh = computed(study(name, ""), 5e7);
        let pairs: Vec<_> = fresh.entries.iter().zip(recorded(name).entries).filter(|pair| pair.0.is_done()).collect();
        assert!(pairs.len() >= 8, "{name}: {}", pairs.len());
        for (entry, record) in pairs {
            let link = entry.settings.to_link();
            assert_eq!(steps(entry), steps(&record), "results/recorded.jsonl is out of date at {link}");
            let room = match entry.settings.distortion {
                None => 5,
                Some(0.3 | 0.35) => 2,
                Some(_) => 1,
            };
            match entry.paper {
                Some(Published::Steps(paper)) => assert!(steps(entry).unwrap().abs_diff(paper) <= room, "{link}"),
                _ => assert_eq!(steps(entry), None, "{link}"),
            }
        }
    }
}

#[test]
fn under_a_jump_the_cartesian_smoother_fails_by_plain_cg_alone() {
    let failures = |solver| {
        let study = computed(study("jump", &format!("local=cartesian&solver={solver}&jump=1e4&degree=7")), f64::MAX);
        study.entries[0].failures()
    };
    assert_eq!([failures("cg"), failures("fcg")], [20, 0]);
}

#[test]
fn the_manual_shows_the_recorded_tables() {
    let manual = include_str!("../../docs/reproduction.md").replace("\r\n", "\n");
    for name in TABLES {
        let study = recorded(name);
        let tables = study.export(Format::Markdown);
        assert!(manual.contains(&tables), "docs/reproduction.md should hold:\n{tables}");
    }
}

#[test]
fn the_switches_add_our_smoother_and_change_the_rule() {
    let entries = |flags| json_of(&format!("study table-levels --mesh kershaw --dim 2 --levels 2 --degree 7 {flags}"));
    let (plain, switched) = (&entries("")["entries"], &entries("--harmonic --residual true")["entries"]);
    let count = |entry: &Value| entry["iterations"][0].as_u64().unwrap();
    let residual = |entry: &Value| entry["trueResiduals"][0].as_f64().unwrap();
    assert_eq!(
        (&plain[0]["paper"], &plain[0]["quoted"]["iterations"], &plain[1]),
        (&json!(16), &json!(54), &json!(null))
    );
    assert!(residual(&plain[0]) > 1e-7 && residual(&switched[0]) <= 1e-8 && count(&switched[0]) > count(&plain[0]));
    assert_eq!((&switched[1]["settings"]["local"], &switched[1]["paper"]), (&json!("harmonic"), &json!(null)));
    assert!(count(&switched[1]) < count(&switched[0]));
}

#[test]
fn every_study_is_listed_and_exports_in_every_format() {
    let (_, listed, _) = run("study");
    let mut options = Options::default();
    (options.harmonic, options.seeds, options.residual) = (true, Some(2), Some(Residual::True));
    for (name, title) in Study::names() {
        assert!(listed.contains(name));
        let study = computed(Study::new(name, &options).unwrap(), 1e5);
        let csv = study.export(Format::Csv);
        let commas: Vec<_> = csv.lines().map(|line| line.matches(',').count()).collect();
        assert_eq!(commas, vec![commas[0]; study.entries.len() + 1]);
        let latex = study.export(Format::Latex);
        assert!(latex.is_ascii() && latex.matches('{').count() == latex.matches('}').count(), "{latex}");
        let svg = study.export(Format::Svg);
        assert!(
            svg.contains(title) && !svg.contains("NaN") && svg.matches("<g").count() == svg.matches("</g>").count()
        );
    }
}

#[test]
fn an_interrupted_study_goes_on_without_losing_a_run() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "study distortion-jacobi --degree 7 --seeds 2 --json --threads 1";
    let journal = folder.path().join(format!("patchmg/distortion-jacobi-{}.jsonl", env!("CARGO_PKG_VERSION")));
    // The same study with the slow entries of degree 15 in it, which it does not get to the end of.
    let mut child = command(folder.path(), &flags.replace("--degree 7", "")).stdout(Stdio::null()).spawn().unwrap();
    while !fs::read_to_string(&journal).is_ok_and(|text| text.contains("degree=7") && text.ends_with('\n')) {
        assert!(child.try_wait().unwrap().is_none());
        sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();

    // A run that is marked shows that it is not done again, and a torn line that it does no harm.
    let kept = fs::read_to_string(&journal).unwrap().replace("\"rejectedDraws\":0", "\"rejectedDraws\":500");
    fs::write(&journal, kept + "{\"run\":\"degree=7&dist").unwrap();
    let (code, stdout, stderr) = run_in(folder.path(), flags);
    assert!(code == 0 && stderr.contains("Going on from"), "{stderr}");
    assert!(journal.exists(), "it holds runs of degree 3, which this study was not about");
    let column = |stdout: &str, key: &str| -> Vec<Value> {
        let study: Value = serde_json::from_str(stdout).unwrap();
        study["entries"].as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
    };
    assert!(column(&stdout, "rejectedDraws").contains(&json!(1000)));
    fs::remove_file(&journal).unwrap();
    assert_eq!(column(&stdout, "iterations"), column(&run_in(folder.path(), flags).1, "iterations"));
    assert!(!journal.exists());
}

#[test]
fn a_file_that_is_no_journal_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("notes.txt"), "mine").unwrap();
    let (code, _, stderr) = run_in(folder.path(), "study degree --record notes.txt");
    assert!(code == 2 && stderr.contains("not the journal"), "{stderr}");
    assert_eq!(fs::read_to_string(folder.path().join("notes.txt")).unwrap(), "mine");
}
