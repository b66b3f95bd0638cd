//! Heat flows through a square with a conducting inclusion: a Gmsh file, its named groups, and a VTU file.

use std::{env, error::Error, fs};

use patchmg::{Hierarchy, Local, Method, Problem, Solver, Vtu, gmsh};

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    let (mesh, warnings) = gmsh::read(&fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/meshes/inclusion.msh"))?)?;
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));

    let problem = Problem::new(Hierarchy::new(mesh, 2)?, 4)
        .constant_rhs(0.0)
        .mu(|[_, y, _]| 1.0 + y)
        .constant_region_mu("inclusion", 1e3)
        .dirichlet(|[x, _, _]| x)
        .neumann("top")
        .neumann("bottom");
    let mut method = Method::default();
    method.local = Local::Harmonic;

    let mut solver = Solver::new(&problem, &method)?;
    while solver.step().is_none() {
        println!("step {}: {:.1e}", solver.iterations(), solver.residuals()[solver.iterations()]);
    }
    let u = solver.solution();
    // The problem is antisymmetric about x = 1/2, where u = 1/2.
    assert!((solver.space().integral(&u) - 0.5).abs() < 1e-4);

    let path = env::temp_dir().join("patchmg-inclusion.vtu");
    Vtu::new(solver.space()).field("u", &u).write(&mut fs::File::create(&path)?)?;
    println!("wrote {}", path.display());
    Ok(())
}
