use std::sync::Arc;

use super::*;
use crate::{
    Hierarchy, Mesh, Point, Problem, Term,
    basis::Basis,
    cycle::{Operator, Transfer},
    discrete::LinearSystem,
    tensor::lattice,
    testing::*,
    vector::{dot, scale},
};

fn space(mesh: &Mesh, degree: usize) -> Space {
    Space::new(Domain::new(mesh.clone(), mesh.boundary_faces(), None), Basis::of(degree)).unwrap()
}

fn mu(x: Point) -> f64 {
    2.0 + x[0] - x[1] * x[2]
}

/// The form of a problem, and the factor from its matrix to the real one.
fn form(problem: Problem) -> (Arc<Form>, f64) {
    let system = LinearSystem::new(&problem).unwrap();
    (system.operator.form.clone(), system.unit)
}

/// Every degree in 2D, and in 3D as many as a dense matrix allows.
fn cases() -> impl Iterator<Item = (Mesh, usize)> {
    let planar = (1..=15).map(|p| (awkward(Mesh::simplex(2).unwrap(), if p < 8 { 2 } else { 1 }, p as u64), p));
    let solid = (1..=6).map(|p| (awkward(Mesh::simplex(3).unwrap(), if p < 4 { 2 } else { 1 }, p as u64), p));
    planar.chain(solid).chain([(awkward(Mesh::grid(2).unwrap(), 4, 1), 2), (awkward(Mesh::grid(3).unwrap(), 1, 1), 5)])
}

#[test]
fn gauss_rules_integrate_polynomials_and_lobatto_nodes_are_the_known_ones() {
    for degree in 1..=15 {
        let rule = &Basis::of(degree).rule;
        for power in 0..=2 * degree as i32 + 1 {
            let sum: f64 = rule.points.iter().zip(&rule.weights).map(|(x, w)| w * x.powi(power)).sum();
            assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-13, "degree {degree}, power {power}");
        }
    }
    let offset = (3.0f64 / 7.0).sqrt() / 2.0;
    assert_close(&Basis::of(4).nodes, &[0.0, 0.5 - offset, 0.5, 0.5 + offset, 1.0], 1e-15, "degree 4");
}

#[test]
fn neighbours_agree_on_their_nodes_and_no_two_nodes_coincide() {
    for (mesh, degree) in cases() {
        let space = space(&mesh, degree);
        let positions = space.node_positions();
        for cell in 0..mesh.cell_count() {
            for (&dof, x) in space.cell_dofs(cell).iter().zip(lattice(mesh.dim(), &Basis::of(degree).nodes)) {
                assert_close(&positions[dof as usize], &mesh.position(cell, x), 1e-12, "a shared node");
            }
        }
        let mut keys: Vec<f64> = positions.iter().map(|x| x[0] + x[1] * 2f64.sqrt() + x[2] * 3f64.sqrt()).collect();
        keys.sort_by(f64::total_cmp);
        assert!(keys.windows(2).all(|pair| pair[1] - pair[0] > 1e-13), "a node has two numbers at degree {degree}");
    }
}

#[test]
fn the_operator_and_its_diagonal_equal_an_assembled_matrix() {
    for (mesh, degree) in cases() {
        let case = format!("{}D, degree {degree}", mesh.dim());
        let (form, unit) = form(Problem::new(mesh, degree).mu(mu));
        let (space, matrix) = (&form.space, assembled(&form.space, |x| mu(x) / unit));
        let x = noise(space.dofs(), 7);
        let mut expected = times(&matrix, &x);
        let mut inverse: Vec<f64> = (0..space.dofs()).map(|i| 1.0 / matrix[(i, i)]).collect();
        space.clear_constrained(&mut expected);
        space.clear_constrained(&mut inverse);

        let (double, mut y) = (MatrixFree::<f64>::new(form.clone()), space.zeros());
        double.apply(&x, &mut y);
        assert_close(&y, &expected, 1e-11, &case);
        assert_close(&double.inverse_diagonal(), &inverse, 1e-11, &case);

        let mut y = space.zeros();
        MatrixFree::<f32>::new(form.clone()).apply(&x.iter().map(|&v| v as f32).collect::<Vec<_>>(), &mut y);
        assert_close(&y.into_iter().map(f64::from).collect::<Vec<_>>(), &expected, 2e-5, &case);
    }
}

#[test]
fn curved_cells_with_a_tensor_a_reaction_and_a_robin_term_equal_an_assembled_matrix() {
    let entry = |x: Point, i: usize, j: usize| if i == j { 2.0 + x[i].sin() } else { 0.3 * (x[i] + x[j]).cos() };
    let (reaction, alpha) = (|x: Point| 1.0 + x[1] * x[1], |x: Point| 3.0 + x[0].cos());
    for (name, degree) in [("quadrilaterals-4", 5), ("triangles-5", 2), ("hexahedra-3", 3), ("prisms-2", 2)] {
        let file = std::fs::read(format!("{}/tests/meshes/curved/{name}.msh", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut mesh = crate::gmsh::read(&file).unwrap().0;
        let corners = |(cell, face): (usize, usize)| -> Vec<u32> {
            let on_face = |corner: &usize| corner >> (face / 2) & 1 == face % 2;
            (0..1 << mesh.dim()).filter(on_face).map(|corner| mesh.cell(cell)[corner]).collect()
        };
        let skin: Vec<_> = mesh.boundary_faces().map(corners).collect();
        mesh.add_boundary("skin", skin);
        let pairs = (0..mesh.dim()).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let problem = Problem::new(mesh, degree).set(Term::Reaction, reaction).set_on("skin", Term::Robin, alpha);
        let (form, unit) = form(pairs.fold(problem, |p, (i, j)| p.set(Term::Tensor(i, j), move |x| entry(x, i, j))));
        let (space, operator) = (&form.space, MatrixFree::<f64>::new(form.clone()));
        let matrix = assembled_with(space, |_, x, i, j| entry(x, i, j), |_, x| reaction(x), |_, _, x| alpha(x));

        let (x, mut y) = (noise(space.dofs(), 7), space.zeros());
        operator.apply(&x, &mut y);
        scale(&mut y, unit);
        assert_close(&y, &times(&matrix, &x), 1e-11, name);
        let inverse: Vec<f64> = (0..space.dofs()).map(|i| unit / matrix[(i, i)]).collect();
        assert_close(&operator.inverse_diagonal(), &inverse, 1e-11, name);
    }
}

/// The metric's factors come from elimination on JᵀJ, which could lose the square of the shear in digits.
#[test]
fn the_energy_of_a_linear_field_is_exact_on_nearly_flat_cells() {
    for (dim, degree) in [(2, 3), (3, 3), (3, 7), (3, 15)] {
        let round = awkward(Mesh::grid(dim).unwrap(), 1, 2);
        let flattened = |x: &Point| [x[0] + x[1] + x[2], 1e-3 * x[1], 1e-3 * x[2]];
        let cells = (0..round.cell_count()).flat_map(|cell| round.cell(cell)).copied().collect();
        let mesh = Mesh::new(dim, round.vertices().iter().map(flattened).collect(), cells).unwrap();
        let (form, unit) = form(Problem::new(mesh, degree));
        let (operator, space) = (MatrixFree::<f64>::new(form.clone()), &form.space);
        let (volume, mut image) = (space.integral(&vec![1.0; space.dofs()]), space.zeros());
        let u: Vec<f64> = space.node_positions().iter().map(|x| x[1]).collect();
        operator.apply_to_all_rows(&u, &mut image);
        assert_close(&[unit * dot(&u, &image) / volume], &[1.0], 1e-11, &format!("{dim}D, degree {degree}"));
    }
}

/// On a field that is linear in space the stiffness matrix gives zero at every interior node, whatever the cells.
#[test]
fn the_operator_passes_the_patch_test_at_high_degree_in_3d() {
    let mesh = awkward(Mesh::simplex(3).unwrap(), 2, 3);
    for degree in 7..=15 {
        let operator = MatrixFree::new(form(Problem::new(mesh.clone(), degree)).0);
        let space = operator.space();
        let u: Vec<f64> = space.node_positions().iter().map(|x| x[0] - 2.0 * x[1] + 3.0 * x[2]).collect();
        let (bump, mut image) = (free_noise(space, 1), space.zeros());
        operator.apply(&u, &mut image);
        let linear = crate::vector::largest(&image);
        operator.apply(&bump, &mut image);
        assert!(linear < 1e-12 * crate::vector::largest(&image), "degree {degree}: {linear:e}");
    }
}

#[test]
fn prolongation_embeds_and_restriction_is_its_transpose() {
    for (dim, degree) in [(2, 1), (2, 2), (2, 5), (2, 15), (3, 1), (3, 3), (3, 8)] {
        let levels = if degree < 8 { 6 - dim } else { 2 };
        let hierarchy = Hierarchy::new(awkward(Mesh::simplex(dim).unwrap(), 1, 5), levels).unwrap();
        let fine = form(Problem::new(hierarchy, degree).mu(mu)).0;
        let parent = fine.on_parent().unwrap();
        let lower = [1, 3, 7].into_iter().filter(|&lower| lower < degree).map(|lower| fine.at_degree(lower).unwrap());
        for coarse in lower.chain([parent]) {
            let transfer = SpaceTransfer::new(coarse.clone(), fine.clone());
            let (fine, coarse) = (&fine.space, &coarse.space);
            let case = format!("{dim}D, {} to {degree}", coarse.degree());
            let (x, r) = (free_noise(coarse, 1), free_noise(fine, 2));
            let (mut prolonged, mut restricted) = (fine.zeros(), coarse.zeros());
            transfer.prolong(&x, &mut prolonged);
            transfer.restrict(&r, &mut restricted);
            assert_close(&[dot(&restricted, &x)], &[dot(&r, &prolonged)], 1e-11, &case);
            // The same function has the same distance from any other.
            let norms = [coarse.l2_error(&x, |x| x[0]), fine.l2_error(&prolonged, |x| x[0])];
            assert_close(&norms[..1], &norms[1..], 1e-12, &case);
        }
    }
}

#[test]
fn a_coarse_level_feels_an_inclusion_that_its_own_points_miss() {
    let disc = |x: Point| if (x[0] - 0.25).hypot(x[1] - 0.25) < 0.1 { 1e4 } else { 1.0 };
    let (fine, unit) = form(Problem::new(Mesh::grid(2).unwrap(), 15).mu(disc));
    let coarse = fine.at_degree(1).unwrap();
    let mut mu = coarse.points.mu.values.clone();
    scale(&mut mu, unit * coarse.material(0).mu);
    let share = std::f64::consts::PI * 0.01 / 0.25;
    assert_close(&mu[..4], &[1e4 * share; 4], 0.2, "the cell with the inclusion");
    assert_close(&mu[4..], &[1.0; 12], 1e-12, "the others");
}
