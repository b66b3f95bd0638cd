//! The examples check their own answers.

#[path = "../../examples/own_krylov.rs"]
mod own_krylov;
#[path = "../../examples/own_mesh.rs"]
mod own_mesh;
#[path = "../../examples/poisson.rs"]
mod poisson;

#[test]
fn the_examples_run() {
    poisson::main().unwrap();
    own_mesh::main().unwrap();
    own_krylov::main().unwrap();
}
