//! From a mesh to a solution: −Δu = f on the unit square, against a known answer.

use std::f64::consts::PI;

use patchmg::{Error, Hierarchy, Mesh, Method, Problem, Solver};

pub(crate) fn main() -> Result<(), Error> {
    let exact = |[x, y, _]: [f64; 3]| (PI * x).sin() * (PI * y).sin();
    let meshes = Hierarchy::new(Mesh::grid(2)?, 3)?;
    let problem = Problem::new(meshes, 7).rhs(|x| 2.0 * PI * PI * exact(x));
    let mut solver = Solver::new(&problem, &Method::default())?;
    let outcome = solver.solve();
    let error = solver.space().l2_error(&solver.solution(), exact);
    println!("{outcome} in {} steps; the L2 error is {error:.1e}", solver.iterations());
    assert!(outcome.is_converged() && error < 1e-8);
    Ok(())
}
