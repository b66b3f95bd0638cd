//! The operator and the V-cycle inside a conjugate gradient loop of one's own.

use patchmg::{Error, Hierarchy, Krylov, Mesh, Method, Problem, Solver};

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn main() -> Result<(), Error> {
    let problem = Problem::new(Hierarchy::new(Mesh::grid(2)?, 4)?, 5).dirichlet(|[x, _, _]| x);
    let mut method = Method::default();
    // This makes the cycle symmetric, as CG needs it.
    method.solver = Krylov::Cg;
    let mut solver = Solver::new(&problem, &method)?;

    // Before any step, the solution holds the boundary values, and the residual is what remains to be solved for.
    let (mut u, mut r) = (solver.solution(), solver.residual());
    let [mut z, mut p, mut q] = [(); 3].map(|()| vec![0.0; solver.dofs()]);
    let (start, mut rz) = (dot(&r, &r).sqrt(), 1.0);
    for step in 1..=20 {
        solver.precondition(&r, &mut z);
        let beta = dot(&r, &z) / rz;
        rz *= beta;
        p.iter_mut().zip(&z).for_each(|(p, z)| *p = z + beta * *p);
        solver.apply(&p, &mut q);
        let alpha = rz / dot(&p, &q);
        u.iter_mut().zip(&p).for_each(|(u, p)| *u += alpha * p);
        r.iter_mut().zip(&q).for_each(|(r, q)| *r -= alpha * q);
        let residual = dot(&r, &r).sqrt() / start;
        println!("step {step}: {residual:.1e}");
        if residual < 1e-10 {
            break;
        }
    }
    // u is x plus the solution of −Δu = 1, whose integral is known.
    assert!((solver.space().integral(&u) - 0.535_144_253_7).abs() < 1e-8);
    Ok(())
}
