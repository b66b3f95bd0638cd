use serde_json::json;

use super::*;
use crate::{Coarsening, Krylov, Local, Method, Preconditioner, Smoother, limits};

fn link(text: &str) -> Settings {
    let (settings, notes) = Settings::from_link(text);
    assert_eq!(notes, [""; 0], "{text}");
    settings
}

fn refusal(name: &str, text: &str) -> String {
    Settings::default().set(name, text).unwrap_err().to_string()
}

/// Every setting, none at its default.
const EVERYTHING: &str = "mesh=simplex&dim=3&degree=7&levels=1&distortion=0.1&epsilon=0.3&seed=9007199254740991\
    &vertices=4:0.6,0.45,-1e-3&vertices=0:0,0,0&geometry=straight&quadrature=lobatto&rhs=x%2By%20%2A%202&mu=2\
    &mu=a%26b%3Dx%3C%3D1&jump=1e4&jump-cells=0,3&reaction=3&mu-xx=2&mu-yy=3&mu-zz=4&mu-xy=0.1&mu-xz=0.2&mu-yz=0.3\
    &dirichlet=-x&neumann=it%27s&neumann=%CE%93&robin=lid%3D2&ambient=20&elsewhere=neumann&exact=x&probe=0.5,0.25,0.1\
    &preconditioner=diagonal&smoother=chebyshev&smoothing-steps=2&pre-smoothing=0&post-smoothing=3&smoothing-range=30\
    &local=harmonic&patch-solver=smoother&cycles=2&patch-update=additive&exact-memory=2&omega=0.7&cycle-shape=w&depth=2\
    &coarse=cycle&coarsening=degree&precision=mixed&solver=fcg&start=random&residual=preconditioned&tolerance=1e-10\
    &strict-tolerance=false&max-iterations=1000&restart=7&threads=3&tuned=true&v=1";

#[test]
fn every_setting_survives_a_link_and_json() {
    let settings = link(EVERYTHING);
    assert_eq!(settings.given().count(), FIELDS.len());
    assert_eq!(settings.mu, Some(vec!["2".into(), "a&b=x<=1".into()]));
    assert_eq!(settings.to_link(), EVERYTHING);
    let json = json!(settings);
    assert!(json.as_object().unwrap().keys().eq(FIELDS.iter().map(|field| &field.key)));
    assert_eq!(json["maxIterations"], 1000);
    assert_eq!(serde_json::from_value::<Settings>(json).unwrap(), settings);
}

#[test]
fn values_are_read_as_people_write_them() {
    let plain = link("degree=7&jump=1e8&rhs=x%2B1&local=harmonic&tuned=true&max-iterations=1000");
    for text in [
        "https://example.org/lab/?from=mail#degree=7&jump=1e+08&rhs=x+1&local=harmonic&tuned&max-iterations=1e3",
        "#degree=7.0&amp;jump=100000000&&rhs=%20x+1&local=Harmonic&tuned=1&maxIterations=1000&degree=7\n",
    ] {
        assert_eq!(link(text), plain);
    }
    let json = json!({ "rhs": 1, "mu": "2", "residual": true, "degree": 4.0, "omega": null });
    assert_eq!(Settings::try_from(json).unwrap(), link("rhs=1&mu=2&residual=true&degree=4"));
}

#[test]
fn a_mangled_link_keeps_what_is_good_and_notes_the_rest() {
    let text = "mesh=simplex&degree=99&colour=red&jump=10&jump=100&local=cartesian&distortion=%ZZ&levels=4&rhs=1+&v=2";
    let (settings, notes) = Settings::from_link(text);
    assert_eq!(settings, link("mesh=simplex&jump=100"));
    let named = ["format 1", "degree is 99", "\"colour\"", "jump", "\"%ZZ\"", "rhs:", "levels is 4", "is cartesian"];
    assert_eq!(notes.len(), named.len(), "{notes:?}");
    assert!(notes.iter().zip(named).all(|(note, name)| note.contains(name)), "{notes:?}");
}

#[test]
fn a_huge_link_leaves_little_behind() {
    let junk: String = (0..5000).map(|n| format!("{n}{}=1&neumann={n}&", "x".repeat(100))).collect();
    let (settings, notes) = Settings::from_link(&junk);
    assert_eq!(settings.neumann.unwrap().len(), limits::LIST_LENGTH);
    assert!(notes.concat().len() < 2000);
    assert!(Settings::from_link(&junk.repeat(10)).1[0].contains("longer than the limit"));
}

#[test]
fn refusals_name_the_value_and_the_range() {
    assert_eq!(refusal("degree", "0"), "degree is 0, but must be a whole number from 1 to 15");
    assert_eq!(refusal("dim", "2.5"), "dim is 2.5, but must be a whole number from 1 to 3");
    assert_eq!(refusal("omega", "0"), "omega is 0, but must be a number above 0 and at most 2");
    assert_eq!(refusal("jump", "NaN"), "jump is NaN, but must be a number from 1e-8 to 1e8");
    assert_eq!(refusal("local", "ilu"), "local is \"ilu\", but must be one of jacobi, cartesian, harmonic, exact");
    assert!(refusal("neumann", &"x".repeat(5000)).contains("longer than the limit of 4096 bytes"));
    assert!(refusal("vertices", "4:inf,0").contains("such as 4:0.6,0.45"));
    assert!(Settings::try_from(json!({ "degree": [3] })).is_err());
}

#[test]
fn the_command_quotes_for_the_shell() {
    let command = link("mesh=my%20part.msh&rhs=-x^2&neumann=it's&jump=10000&tuned").to_command();
    assert_eq!(command, r"patchmg solve --mesh 'my part.msh' --rhs='-x^2' --jump 1e4 --neumann 'it'\''s' --tuned");
}

#[test]
fn defaults_are_those_that_the_table_states() {
    let complete = Settings::default().complete();
    let mut compared = 0;
    for (field, text) in
        complete.texts().filter(|(field, _)| Settings::default().set(&field.name, field.default).is_ok())
    {
        assert_eq!(text, field.default.replace("off", "false"), "{}", field.name);
        compared += 1;
    }
    assert!(compared > 20);
    assert_eq!((complete.levels, complete.solver, complete.local), (Some(1), Some(Krylov::Cg), Some(Local::Jacobi)));
    let grid = link("mesh=grid").complete();
    assert_eq!((grid.levels, grid.solver), (Some(3), Some(Krylov::Gmres)));
    assert_eq!(grid.without_defaults(), link("mesh=grid"));
}

#[test]
fn settings_without_effect_are_warned_of_but_defaults_are_not() {
    let warnings = |settings: &Settings| Plan::new(settings, None, u64::MAX).unwrap().warnings;
    assert_eq!(warnings(&link("epsilon=0.3")), ["epsilon is 0.3, to no effect: only the Kershaw mesh has an ε"]);
    for text in ["", "mesh=grid&smoother=chebyshev", "preconditioner=none", "mesh=kershaw&epsilon=0.3"] {
        assert_eq!(warnings(&link(text).complete()), [""; 0]);
    }
}

#[test]
fn what_the_tuning_leaves_idle_is_warned_of_unless_it_is_its_own_pick() {
    let plan = |settings: &Settings| Plan::new(settings, None, u64::MAX).unwrap();
    let idle = plan(&link("mesh=grid&tuned&smoother=chebyshev&restart=9")).warnings;
    assert_eq!(idle, ["restart is 9, to no effect: only GMRES restarts"]);
    for (text, setting) in [("mesh=grid&coarsening=degree&coarse=gmres", "coarse"), ("degree=1&omega=0.1", "omega")] {
        assert!(plan(&link(text)).warnings[0].starts_with(setting), "{text}");
    }
    for text in ["mesh=grid&tuned", "mesh=kershaw&dim=3&tuned", "mesh=grid&tuned&preconditioner=none"] {
        assert_eq!(plan(plan(&link(text)).settings()).warnings, [""; 0], "{text}");
    }
}

#[test]
fn the_tuning_picks_a_method_in_which_the_given_settings_count() {
    let method =
        |text: &str| Plan::new(&link(&format!("mesh=grid&tuned&{text}")), None, u64::MAX).unwrap().method().clone();
    assert_eq!(method("").preconditioner, Preconditioner::Harmonic);
    for text in ["solver=cg", "residual=preconditioned", "smoother=chebyshev", "degree=2", "reaction=1e4"] {
        let Method { preconditioner, smoother, coarsening, .. } = method(text);
        assert_eq!(
            (preconditioner, smoother, coarsening),
            (Preconditioner::Multigrid, Smoother::Chebyshev, Coarsening::Degree),
            "{text}"
        );
    }
    // One sweep takes more steps, which a limit of the user's may not allow for.
    assert_eq!(method("patch-solver=cycle").pre_smoothing, Some(0));
    assert_eq!(method("patch-solver=cycle&max-iterations=9").pre_smoothing, None);
    assert_eq!(method("coarse=gmres").coarsening, Coarsening::Mesh);
    for (text, cycles) in [
        ("local=jacobi", 0),
        ("local=harmonic", 0),
        ("cycles=1", 1),
        ("cycles=3", 3),
        ("patch-solver=cycle", 1),
        ("patch-solver=smoother", 0),
    ] {
        assert_eq!((method(text).smoother, method(text).cycles), (Smoother::Patch, cycles), "{text}");
    }
}

#[test]
fn the_tuning_foresees_that_distortion_moves_cells_across_a_jump() {
    let is_cut = |text: &str| {
        Plan::new(&link(&format!("mesh=grid&tuned&{text}")), None, u64::MAX).unwrap().survey.cut_share > 0.0
    };
    for mesh in ["levels=4&degree=5", "dim=3&levels=2&degree=4"] {
        for (mu, distortion, expected) in [
            ("if(x<0.5,1e4,1)", 0.0, false),
            ("if(x<0.5,1e4,1)", 0.2, true),
            ("if(y<0.25,1e4,1)", 0.2, true),
            // The boundary stays where it is.
            ("if(x<0,1e4,1)", 0.2, false),
            ("exp(x)", 0.2, false),
        ] {
            assert_eq!(
                is_cut(&format!("{mesh}&mu={mu}&distortion={distortion}")),
                expected,
                "{mesh}, {mu}, {distortion}"
            );
        }
    }
}

#[test]
fn the_tuning_takes_the_harmonic_basis_for_mild_jumps_inside_cells() {
    let choice = |jump: &str| {
        let settings = link(&format!("mesh=grid&tuned&dim=3&levels=4&degree=4&mu=if(x+y<0.9,{jump},1)"));
        let Method { preconditioner, smoother, .. } = *Plan::new(&settings, None, u64::MAX).unwrap().method();
        (preconditioner, smoother == Smoother::Patch)
    };
    assert_eq!(choice("100"), (Preconditioner::Harmonic, false));
    assert_eq!(choice("1e3"), (Preconditioner::Multigrid, true));
}

#[test]
fn the_tuning_does_not_warn_of_its_own_choices() {
    for text in ["", "patch-solver=cycle", "smoother=patch", "solver=cg", "smoother=line", "local=jacobi"] {
        let plan = Plan::new(&link(&format!("mesh=grid&levels=3&tuned&{text}")), None, u64::MAX).unwrap();
        let report = Run::start(plan).unwrap().finish();
        assert!(report.converged && report.warnings.is_empty(), "{text}: {:?}", report.warnings);
    }
}

#[test]
fn sizes_are_known_without_refining() {
    let size = |text| Plan::new(&link(text), None, u64::MAX).map(|plan| (plan.cells(), plan.dofs())).unwrap();
    assert_eq!(size("mesh=grid&levels=5"), (32 * 32, 97 * 97));
    assert_eq!(size("mesh=kershaw&dim=3&levels=4&degree=7"), (48 * 48 * 48, 337 * 337 * 337));
    assert_eq!(size("mesh=simplex&degree=2"), (3, 7 + 9 + 3));
}

#[test]
fn memory_first_forces_a_restart_and_then_a_refusal() {
    let settings = link("mesh=grid&levels=7&degree=7");
    let free = Plan::new(&settings, None, u64::MAX).unwrap();
    assert_eq!(free.settings().restart, None);
    let tight = Plan::new(&settings, None, free.bytes_after(20)).unwrap();
    assert_eq!((tight.settings().restart, tight.bytes()), (Some(20), free.bytes_after(20)));
    let refusal = Plan::new(&settings, None, 1_000_000).unwrap_err().to_string();
    assert!(refusal.starts_with("804609 nodes need about") && refusal.contains("1.0 MB is available"), "{refusal}");
    let refusal = Plan::new(&link("mesh=grid&dim=3&levels=20"), None, u64::MAX).unwrap_err().to_string();
    assert!(refusal.contains("past the limit"), "{refusal}");
}

#[test]
fn a_long_solve_on_level_1_keeps_within_the_memory_and_says_so() {
    let settings = link("mesh=kershaw&levels=1&degree=5&epsilon=0.1&coarse=gmres&smoother=jacobi&max-iterations=1");
    let report = |memory| Run::start(Plan::new(&settings, None, memory).unwrap()).unwrap().finish();
    let usual = Plan::new(&settings, None, u64::MAX).unwrap().bytes();
    let (free, tight) = (report(u64::MAX), report(usual));
    assert!(free.estimated_bytes > usual && tight.estimated_bytes <= usual);
    let restarts =
        |report: &Report| report.warnings.iter().any(|warning| warning.contains("level 1 restarted every 25"));
    assert!(restarts(&tight) && !restarts(&free));
}

#[test]
fn the_manual_holds_the_tables_of_settings_and_of_the_report() {
    let manual = include_str!("../../docs/settings.md").replace("\r\n", "\n");
    let setting = |Field { name, help, default, kind, .. }: &Field| {
        let values = match kind {
            Kind::Choice { choices } | Kind::Mesh { choices } => {
                let file = matches!(kind, Kind::Mesh { .. }).then(|| "Or a Gmsh file.".into());
                let real = choices.iter().filter(|choice| choice.name != "example");
                let lines = real.map(|choice| format!("`{}`: {}", choice.name, choice.help));
                lines.chain(file).collect::<Vec<_>>().join("<br>")
            }
            _ => kind.describe() + if kind.is_list() { "; repeatable" } else { "" },
        };
        format!("| `{name}` | {help} | {values} | {default} |\n")
    };
    let settings = FIELDS.chunk_by(|a, b| a.group == b.group).map(|group| {
        let rows: String = group.iter().map(setting).collect();
        format!("### {}\n\n| name | meaning | values | default |\n|---|---|---|---|\n{rows}\n", group[0].group)
    });
    let report = report::REPORT_FIELDS.iter().map(|field| format!("| `{}` | {} |\n", field.key, field.help.trim()));
    let tables = [settings.collect::<String>(), report.collect()];
    let missing: Vec<_> = tables.into_iter().filter(|table| !manual.contains(table)).collect();
    assert!(missing.is_empty(), "docs/settings.md should hold:\n{}", missing.join("\n"));
}

#[test]
fn the_manual_states_every_limit() {
    use limits::*;
    macro_rules! named {
        ($($name:ident),+) => { [$((stringify!($name), $name as u64)),+] };
    }
    let limits = named![
        MESH_BYTES,
        EXPERIMENT_BYTES,
        SETTINGS_BYTES,
        MESH_CELLS,
        MESH_RECORDS,
        CURVED_POINTS,
        GROUP_MEMBERS,
        FORMULA_LENGTH,
        FORMULA_NESTING,
        LEVELS,
        DOFS,
        ITERATIONS,
        SMOOTHING_STEPS,
        THREADS,
        SEED,
        LIST_LENGTH,
        NAME_LENGTH,
        LINK_LENGTH,
        STUDY_SEEDS
    ];
    assert_eq!(limits.len(), include_str!("../limits.rs").matches("pub const").count());
    let manual = include_str!("../../docs/settings.md").replace(',', "");
    for (name, value) in limits {
        let value = if name.ends_with("BYTES") { format!("{} MiB", value >> 20) } else { value.to_string() };
        assert!(manual.contains(&format!("| {value} | `{name}` |")), "docs/settings.md should give {name} as {value}");
    }
}
