//! The solver in a browser, against values that are known without it.

use patchmg::experiment::{Plan, Report, Run, Settings};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

/// There is no harness, so nothing starts here.
fn main() {}

fn solve(link: &str) -> Report {
    let (settings, ignored) = Settings::from_link(link);
    assert_eq!(ignored, [""; 0]);
    let report = Run::start(Plan::new(&settings, None, 1 << 30).unwrap()).unwrap().finish();
    assert!(report.converged, "{link}: {}", report.message);
    report
}

#[wasm_bindgen_test]
fn integrals_match_the_fourier_series() {
    for (link, exact) in [("dim=2&degree=9", 0.035_144_253_7), ("dim=3&degree=7&levels=2", 0.020_168_500_3)] {
        let integral = solve(&format!("mesh=grid&distortion=0.2&rhs=1&{link}")).integral;
        assert!((integral / exact - 1.0).abs() < 1e-6, "{link}: {integral}");
    }
}

#[wasm_bindgen_test]
fn the_kernels_of_every_degree_reproduce_a_linear_function() {
    for dim in 2..=3 {
        for degree in 1..=15 {
            for precision in ["double", "mixed"] {
                let problem = "distortion=0.2&rhs=0&dirichlet=1+x-2*y&exact=1+x-2*y&tolerance=1e-10&local=harmonic";
                let link = format!("{problem}&dim={dim}&degree={degree}&precision={precision}");
                assert!(solve(&link).l2_error.unwrap() < 1e-7, "{link}");
            }
        }
    }
}

/// Here a patch has several blocks, which share its scratch. A reaction term needs the most of that.
#[wasm_bindgen_test]
fn a_large_patch_with_a_reaction_term_reproduces_a_linear_function() {
    for degree in [7, 8, 15] {
        for precision in ["double", "mixed"] {
            let problem = "dim=3&distortion=0.2&reaction=2&rhs=2*z&dirichlet=z&exact=z&tolerance=1e-10&local=harmonic";
            let link = format!("{problem}&degree={degree}&precision={precision}");
            assert!(solve(&link).l2_error.unwrap() < 1e-7, "{link}");
        }
    }
}

#[wasm_bindgen_test]
fn every_smoother_reaches_the_same_answer() {
    let integral = |method| solve(&format!("mesh=grid&levels=2&degree=4&distortion=0.1&rhs=1&{method}")).integral;
    let unpreconditioned = integral("preconditioner=none&solver=cg&max-iterations=1000");
    for method in ["local=jacobi", "local=cartesian", "local=harmonic", "smoother=jacobi", "smoother=chebyshev"] {
        assert!((integral(method) / unpreconditioned - 1.0).abs() < 1e-7, "{method}");
    }
}

#[wasm_bindgen_test]
fn a_run_beyond_the_address_space_is_refused() {
    let (settings, _) = Settings::from_link("mesh=grid&dim=3&levels=5&degree=15");
    let refusal = Plan::new(&settings, None, 1 << 32).unwrap_err().to_string();
    assert!(refusal.contains("111284641") && refusal.contains("GB"), "{refusal}");
}
