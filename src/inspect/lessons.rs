//! Every number and every answer that the lessons and the gallery state in words (www/src/lessons/essays).
//!
//! A failure here means that the solver has changed, and that a sentence must change with it.

use std::{fmt::Debug, ops::RangeBounds};

use super::{
    Action::{self, Correct, Restrict, Smooth},
    Place, Start, Trace, Watch, sine_spectrum,
    tests::{ERRORS, MATRIX, inspect, jacobi_eigenvalue, mode, noise, trace},
};

const JACOBI: &str = "mesh=grid&degree=1&smoother=jacobi&omega=0.8";
const KNOWN: &str = "mesh=grid&rhs=5*pi^2*sin(2*pi*x)*sin(pi*y)&exact=sin(2*pi*x)*sin(pi*y)";

#[track_caller]
fn claim<T: PartialOrd + Debug>(words: &str, value: T, range: impl RangeBounds<T> + Debug) {
    assert!(range.contains(&value), "\"{words}\" needs {range:?}, but it is {value:?}");
}

fn run(link: &str) -> Trace {
    trace(link, Watch::default())
}

#[track_caller]
fn steps(link: &str) -> f64 {
    let run = run(link);
    assert_eq!(run.outcome, "converged", "{link}");
    run.iterations as f64
}

/// The share of the error that is left at the start and after each action.
fn left(link: &str, start: &Start, actions: &[Action]) -> Vec<f64> {
    let frames = inspect(link, start).evolve(actions).unwrap();
    frames.iter().map(|frame| frame.energy() / frames[0].energy()).collect()
}

fn l2_error(link: &str) -> f64 {
    run(&format!("{KNOWN}&{link}")).l2_error.unwrap()
}

#[test]
fn why_simple_iterations_stall() {
    let link = format!("{JACOBI}&levels=5");
    let history = left(&link, &noise(0.4), &[Smooth; 100]);
    claim("five sweeps leave about a tenth", history[5], 0.08..0.12);
    claim("about fifty more", history.iter().position(|&share| share < 0.01).unwrap() - 5, 42..=60);
    claim("961 inner vertices", run(&link).unknowns, 961..=961);

    let longest = left(&link, &mode(1, 1), &[Smooth])[1];
    claim("leaves 99.4%", longest, 0.9935..0.9945);
    claim("about 400 sweeps a digit", 0.1f64.ln() / longest.ln(), 380.0..420.0);
    let short = (1..32).flat_map(|k| (1..32).map(move |l| (k, l))).filter(|&(k, l)| k.max(l) >= 16);
    claim("three quarters of them", short.clone().count() as f64 / 961.0, 0.73..0.78);
    short.for_each(|(k, l)| claim("between 3/4 and 3/2", jacobi_eigenvalue(k, l, 32), 0.75..1.5));
    claim("at most 40%", left(&link, &mode(16, 1), &[Smooth])[1], 0.39..0.4);
    let eager = "mesh=grid&degree=1&smoother=jacobi&omega=1.35&levels=5";
    claim("a little beyond 4/3 some grow", left(eager, &mode(31, 1), &[Smooth])[1], 1.0..);

    let alone = "mesh=grid&degree=1&rhs=1&solver=richardson&preconditioner=diagonal&tolerance=1e-2&max-iterations=1000";
    let counts = [3, 4, 5].map(|levels| steps(&format!("{alone}&levels={levels}")));
    counts.windows(2).for_each(|pair| claim("four times as many", pair[1] / pair[0], 3.8..4.2));
}

#[test]
fn the_coarse_grid() {
    let link = format!("{JACOBI}&levels=4");
    let frames = inspect(&link, &mode(13, 1)).evolve(&[Restrict]).unwrap();
    let seen = sine_spectrum(frames[1].space(), &frames[1].error);
    claim("room for only 7", seen.len(), 7..=7);
    let total: f64 = seen.concat().iter().map(|amplitude| amplitude.abs()).sum();
    claim("a wave with 3 half-waves", -seen[0][2] / total, 0.999..);
    claim("hardly lowers its energy", left(&link, &mode(13, 1), &[Correct])[1], 0.95..1.0);
    claim("at 8 it sees nothing", left(&link, &mode(8, 1), &[Correct])[1], 0.999_999..);
    for k in 1..16 {
        claim("no mode keeps more than 16%", left(&link, &mode(k, 1), &[Smooth, Correct, Smooth])[3], ..0.16);
    }
    for levels in 3..=6 {
        let link = format!("{JACOBI}&levels={levels}");
        let twice = left(&link, &noise(1.0), &[Correct; 2]);
        claim("the second achieves nothing", twice[2] / twice[1], 0.999_999..);
        let rounds = left(&link, &noise(1.0), &[Smooth, Correct, Smooth].repeat(8));
        claim("nearly a digit a round", -rounds[24].log10() / 8.0, 0.8..1.1);
    }
    let two_grid = "mesh=kershaw&epsilon=1&levels=2&degree=1&smoother=jacobi&omega=0.8&solver=richardson";
    let rounds = [1, 2, 4].map(|sweeps| steps(&format!("{two_grid}&smoothing-steps={sweeps}")));
    rounds.windows(2).for_each(|pair| claim("rounds fall, sweeps rise", pair[1] / pair[0], 0.51..1.0));
}

#[test]
fn the_v_cycle() {
    let [small, large] = [4, 7].map(|levels| run(&format!("{JACOBI}&solver=richardson&levels={levels}")));
    claim("some seventy times the unknowns", large.unknowns / small.unknowns, 65..75);
    claim("about the same", large.iterations as f64 / small.iterations as f64, 0.8..1.25);
    let diagonal = "mesh=grid&degree=1&solver=cg&preconditioner=diagonal&max-iterations=400";
    let [coarse, fine] = [5, 6].map(|levels| steps(&format!("{diagonal}&levels={levels}")));
    claim("doubles at each refinement", fine / coarse, 1.8..2.2);

    let frames = inspect(&format!("{JACOBI}&levels=6"), &noise(1.0)).cycle();
    let (down, up) = (frames[2].work, frames[frames.len() - 1].work - frames[frames.len() - 2].work);
    claim("the first sweep is almost free", frames[1].work, ..0.15);
    claim("two products and half a unit", down + up, 2.4..2.8);
    claim("a third", frames[frames.len() - 1].work / (down + up) - 1.0, 0.32..0.345);

    let [coarse, fine] = [3, 4].map(|levels| steps(&format!("{JACOBI}&dim=3&solver=cg&levels={levels}")));
    claim("it survives in 3D", fine - coarse, ..=1.0);
}

#[test]
fn three_ways_to_be_wrong() {
    let errors = trace(&format!("{KNOWN}&levels=3&degree=2&smoother=jacobi&solver=richardson"), ERRORS).errors;
    let floor = errors[errors.len() - 1].total.unwrap();
    claim("about three", errors.iter().position(|errors| errors.total.unwrap() < 1.1 * floor).unwrap(), 2..=4);
    claim("wrong in the third digit", floor, 1e-3..5e-3);

    let ratio = |levels: u32| {
        let residual = |k| {
            let frames = inspect(&format!("{JACOBI}&levels={levels}"), &mode(k, 1)).evolve(&[]).unwrap();
            crate::vector::norm(&frames[0].residual)
        };
        residual(2usize.pow(levels) - 1) / residual(1)
    };
    claim("about 200 times", ratio(5), 185.0..215.0);
    claim("multiplied by four", ratio(6) / ratio(5), 3.9..4.1);

    let [low, high] =
        [3, 15].map(|degree| trace(&format!("mesh=grid&levels=3&degree={degree}&residual=preconditioned"), ERRORS));
    claim("hundreds of times more, or worse", high.true_residual, 2e-6..);
    claim("the error is about as claimed", high.errors[high.iterations].algebraic / high.errors[0].algebraic, ..3e-8);
    let gap = |run: &Trace| run.true_residual / run.residuals[run.iterations];
    claim("the gap widens with the degree", gap(&high) / gap(&low), 5.0..);

    let [tight, loose, careless] =
        [1e-8, 1e-3, 0.1].map(|tolerance| l2_error(&format!("levels=4&degree=2&tolerance={tolerance}")));
    claim("no worse at 1e-3", loose / tight, ..1.05);
    claim("much worse at 1e-1", careless / tight, 10.0..);
}

#[test]
fn high_order() {
    let error = |degree, levels| l2_error(&format!("degree={degree}&levels={levels}&local=harmonic&tolerance=1e-12"));
    claim("a factor of 4 at degree 1", error(1, 6) / error(1, 7), 3.9..4.1);
    claim("a factor of 32 at degree 4", error(4, 3) / error(4, 4), 31.0..33.0);
    claim("degree 1 needs 7 levels for 1e-4", error(1, 7), 0.5e-4..1e-4);
    claim("degree 4 needs about 200 unknowns", [error(4, 2), 1e-4, error(4, 1)].is_sorted(), true..);
    (2..6).for_each(|degree| claim("a digit or more", error(degree, 2) / error(degree + 1, 2), 10.0..));
    claim("degree 6 is enough", [error(6, 2), 1e-6, error(5, 2)].is_sorted(), true..);
    let fine = run(&format!("{KNOWN}&degree=2&levels=7&smoother=chebyshev"));
    claim("degree 2 takes 128 cells", [fine.l2_error.unwrap(), 1e-6, error(2, 6)].is_sorted(), true..);
    claim("and 65,025", fine.unknowns, 65_025..=65_025);

    let per_node = |degree: i32| {
        let operations = run(&format!("dim=3&degree={degree}&preconditioner=none&max-iterations=1")).operations;
        operations / f64::from(2 * (degree + 1)).powi(3)
    };
    claim("only linearly", per_node(15) / per_node(7), 1.0..2.0);
    claim("at low degree a stored matrix needs less", per_node(1), 2.0 * 8.0..);

    for smoother in ["jacobi", "chebyshev&smoothing-steps=3"] {
        let [low, high] =
            [1, 15].map(|degree| steps(&format!("mesh=grid&levels=3&degree={degree}&smoother={smoother}")));
        claim("several times as many", high / low, 2.5..7.0);
    }
}

#[test]
fn vertex_patches() {
    let solved = "mesh=grid&local=harmonic&cycles=8";
    let place = Place { level: 2, after: false, near: [0.375; 2] };
    let sweep = inspect(&format!("{solved}&levels=3&degree=7"), &noise(1.0)).sweep(place).unwrap();
    claim("as good as solved", sweep.visit[2].energy() / sweep.visit[1].energy(), ..1e-3);
    claim("four colours", sweep.colours.len(), 4..=4);
    assert!(sweep.frames.is_sorted_by(|before, after| after.energy() < before.energy()));

    let count = |link: &str| steps(&format!("{solved}&{link}"));
    claim("no more at degree 15", count("levels=3&degree=15"), ..=count("levels=3&degree=1"));
    claim("indifferent to the levels", count("levels=4&degree=7") - count("levels=2&degree=7"), ..=1.0);
    let unknowns = |dim| run(&format!("dim={dim}&degree=15&preconditioner=none&max-iterations=1")).unknowns;
    assert_eq!([unknowns(2), unknowns(3)], [841, 24_389]);
    claim("nearly 5 GB", 8.0 * (unknowns(3) as f64).powi(2), 4.5e9..5e9);
}

#[test]
fn multigrid_within_multigrid() {
    let place = Place { level: 1, after: false, near: [0.5; 2] };
    let local = inspect("mesh=grid&levels=2&degree=15", &noise(1.0)).sweep(place).unwrap().local;
    let arrivals = local.iter().filter(|frame| matches!(frame.step, "start" | "restrict"));
    let ladder: Vec<_> = arrivals.map(|frame| (frame.space().degree(), frame.unknowns)).collect();
    assert_eq!(ladder, [(15, 841), (7, 169), (3, 25), (1, 1)]);

    let growth =
        |link: &str| steps(&format!("degree=15&max-iterations=150&{link}")) / steps(&format!("degree=3&{link}"));
    claim("Jacobi fades, but far more slowly", growth("local=jacobi"), 1.5..growth("preconditioner=diagonal") / 2.0);
    for local in ["jacobi", "harmonic"] {
        let nested = format!("mesh=grid&levels=3&degree=7&distortion=0.1&local={local}");
        let work = [1, 2, 4, 8].map(|cycles| run(&format!("{nested}&cycles={cycles}")).work);
        assert!(work.is_sorted(), "one cycle is the least work: {work:?}");
    }
    let [patches, points] =
        ["local=harmonic", "smoother=chebyshev"].map(|link| run(&format!("mesh=grid&levels=3&degree=7&{link}")));
    claim("Chebyshev needs less work", points.work, ..patches.work);
    let hard = "mesh=grid&levels=3&degree=15&distortion=0.3";
    let [patches, points] = ["local=harmonic", "smoother=chebyshev"].map(|link| run(&format!("{hard}&{link}")));
    claim("the work is about level", patches.work / points.work, 0.75..1.33);
}

#[test]
fn break_it_and_mend_it() {
    let [jacobi, cartesian, harmonic] =
        ["jacobi", "cartesian", "harmonic"].map(|local| steps(&format!("degree=7&local={local}")));
    assert!(cartesian < harmonic && harmonic < jacobi);
    for harm in ["distortion=0.3", "jump=10", "jump=1e8"] {
        assert_ne!(run(&format!("degree=7&local=cartesian&{harm}")).outcome, "converged", "{harm}");
        claim("only slows down", steps(&format!("degree=7&{harm}")), ..2.0 * jacobi);
        claim("only slows down", steps(&format!("degree=7&local=harmonic&{harm}")), ..2.5 * harmonic);
    }
    claim("a few more", steps("degree=7&jump=1e8") - jacobi, 1.0..=5.0);

    let kershaw = |link: &str| steps(&format!("mesh=kershaw&levels=2&degree=3&coarse=cycle&local=harmonic&{link}"));
    claim("it helps", kershaw("epsilon=0.2&cycles=8"), ..0.75 * kershaw("epsilon=0.2"));
    claim("still severalfold", kershaw("epsilon=0.2&cycles=25") / kershaw("epsilon=1&cycles=8"), 2.5..);

    let damped = "degree=7&distortion=0.1";
    claim("0.8 is better than 0.5", steps(&format!("{damped}&omega=0.8")), ..steps(damped));
    assert_eq!(run(&format!("{damped}&omega=1")).outcome, "broke down");
    let edge = |distortion| {
        let ritz = trace(&format!("degree=7&distortion={distortion}&preconditioner=diagonal"), ERRORS).ritz.concat();
        2.0 / ritz[ritz.len() - 1]
    };
    claim("a little below 1", edge(0.1), 0.85..1.0);
    claim("distortion moves the edge to the left", edge(0.3), ..edge(0.1));

    let hard = "degree=15&distortion=0.3&jump=1e4";
    assert_ne!(run(&format!("{hard}&omega=1.2")).outcome, "converged");
    assert!(steps(&format!("{hard}&local=harmonic")) < 20.0 && steps(hard) >= 20.0);
}

#[test]
fn cg_and_gmres() {
    let [diagonal, cycle] =
        ["diagonal", "multigrid"].map(|name| trace(&format!("degree=7&distortion=0.25&preconditioner={name}"), ERRORS));
    claim("some twenty times less", diagonal.condition.unwrap() / cycle.condition.unwrap(), 17.0..25.0);
    claim("a little less than four", diagonal.iterations as f64 / cycle.iterations as f64, 2.5..4.0);

    let asymmetry = |link: &str| trace(link, MATRIX).asymmetry;
    claim("slight, but not rounding", asymmetry("mesh=grid&levels=2&degree=2"), 1e-3..0.05);
    claim("gone when mirrored", asymmetry("mesh=grid&levels=2&degree=2&solver=cg"), ..1e-12);
    claim("Cartesian is symmetric on a box", asymmetry("local=cartesian"), ..1e-12);
    claim("and not otherwise", asymmetry("local=cartesian&jump=100"), 1e-3..);

    let kershaw = |epsilon| format!("mesh=kershaw&levels=3&degree=1&epsilon={epsilon}&solver=cg");
    let unmirrored = |epsilon| trace(&kershaw(epsilon), Watch { unmirrored: true, ..Watch::default() }).outcome;
    assert_eq!([unmirrored(1.0), unmirrored(0.15)], ["converged", "out of iterations"]);
    claim("mirrored, it converges", steps(&kershaw(0.15)), ..50.0);

    for lopsided in ["degree=15&distortion=0.25&local=cartesian", "degree=7&jump=100&local=cartesian"] {
        assert_eq!(run(lopsided).outcome, "out of iterations");
        claim("briskly", steps(&format!("{lopsided}&solver=fcg")), ..25.0);
    }
    let [plain, flexible] =
        ["cg", "fcg"].map(|solver| run(&format!("degree=7&jump=100&local=harmonic&solver={solver}")).residuals);
    assert!(plain.len() == flexible.len() && plain.iter().zip(flexible).all(|(a, b)| (a / b - 1.0).abs() < 1e-4));
}

#[test]
fn each_preset_of_the_gallery_shows_what_it_says() {
    let presets: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../www/src/gallery/presets.json")).unwrap();
    assert!(presets.len() >= 15);
    for preset in &presets {
        let [title, link, beside, verdict] =
            ["title", "link", "beside", "verdict"].map(|key| preset[key].as_str().unwrap());
        let other = steps(beside);
        match verdict {
            "fails" => assert_ne!(run(link).outcome, "converged", "{title}"),
            "same" => claim(title, (steps(link) - other).abs(), ..=2.0),
            "faster" => claim(title, steps(link) / other, ..0.75),
            "slower" => claim(title, steps(link) / other, 2.5..),
            _ => panic!("{title} has the unknown verdict {verdict}"),
        }
    }
}
