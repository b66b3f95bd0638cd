use faer::{Mat, Side, linalg::solvers::DenseSolveCore};

use super::star::coloured_stars;
use crate::{
    Hierarchy, Krylov, Local, Mesh, Method, OnePatch, Point, Precision, Problem, Solver, Space,
    basis::Basis,
    cycle::{Cycle, Levels, Pass},
    fem::{Domain, Metric},
    solver::Inverse,
    tensor::digits,
    testing::*,
    vector::dot,
};

fn mu(x: Point) -> f64 {
    1.0 + 3.0 * x[0] * x[0]
}

fn local_solver(mesh: &Mesh, degree: usize, local: Local, cycles: usize, omega: Option<f64>) -> Solver {
    let method = Method { one_patch: OnePatch::LocalCycle, local, cycles, omega, ..Method::default() };
    Solver::new(&Problem::new(mesh.clone(), degree).mu(mu), &method).unwrap()
}

fn preconditioned(solver: &mut Solver, r: &[f64]) -> Vec<f64> {
    let mut z = solver.space().zeros();
    solver.precondition(r, &mut z);
    z
}

/// The first sweep of the cycle alone.
fn smoothed(solver: &mut Solver, b: &[f64]) -> Vec<f64> {
    let (mut x, unit) = (solver.space().zeros(), solver.system.linear.unit);
    let Inverse::Double(cycle) = &mut solver.system.inverse else { panic!("the cycle is in double precision") };
    let top = cycle.multigrid.top();
    Cycle { multigrid: &mut cycle.multigrid, b, x: &mut x }.smooth(top, Pass::FromZero);
    x.iter().map(|x| x / unit).collect()
}

fn free_dofs(space: &Space) -> Vec<usize> {
    (0..space.dofs()).filter(|&dof| !space.constrained_dofs().contains(&(dof as u32))).collect()
}

fn part(matrix: &Mat<f64>, rows: &[usize], columns: &[usize]) -> Mat<f64> {
    Mat::from_fn(rows.len(), columns.len(), |i, j| matrix[(rows[i], columns[j])])
}

/// `count` quadrilaterals round one vertex, or twice as many hexahedra if they are extruded both ways.
fn fan(dim: usize, count: u32) -> Mesh {
    let rim = |i: u32| {
        let (angle, radius) = (std::f64::consts::PI * f64::from(i) / f64::from(count), 1.0 + 0.2 * f64::from(i % 2));
        [radius * angle.cos(), radius * angle.sin()]
    };
    let plane: Vec<[f64; 2]> = (0..2 * count).map(rim).chain([[0.0, 0.0]]).collect();
    let quads = (0..count).map(|i| [2 * count, 2 * i, (2 * i + 2) % (2 * count), 2 * i + 1]);
    let layers = if dim == 2 { &[0.0][..] } else { &[0.0, 0.8, 2.0] };
    let vertices = layers.iter().flat_map(|&z| plane.iter().map(move |&[x, y]| [x, y, z])).collect();
    let lift = |quad: [u32; 4], layer: u32| quad.map(|vertex| vertex + layer * plane.len() as u32);
    let cells = quads
        .flat_map(|quad| if dim == 2 { quad.to_vec() } else { [0, 1, 1, 2].map(|layer| lift(quad, layer)).concat() });
    Mesh::new(dim, vertices, cells.collect()).unwrap()
}

fn patches() -> Vec<Mesh> {
    let regular = [2, 3].into_iter().flat_map(|dim| [Mesh::grid(dim), Mesh::simplex(dim)]);
    regular
        .map(|mesh| awkward(mesh.unwrap(), 1, 4))
        .chain([scrambled(&fan(2, 7), 1), scrambled(&fan(3, 13), 2)])
        .collect()
}

/// S T Δ⁻¹ Tᵀ S on the unknowns of a single patch, with each column of T found by a dense least-energy problem.
fn dense_harmonic(space: &Space) -> Mat<f64> {
    let (mesh, dim, p, basis) = (space.mesh(), space.dim(), space.degree(), Basis::of(space.degree()));
    let (count, free) = (space.nodes_per_cell(), free_dofs(space));
    let separable = |a: [f64; 3]| {
        Mat::from_fn(count, count, |i, j| {
            let entry = |axis, k: usize| {
                (if k == axis { &basis.stiffness } else { &basis.mass })[(digits(i, p + 1)[k], digits(j, p + 1)[k])]
            };
            (0..dim).map(|axis| a[axis] * (0..dim).map(|k| entry(axis, k)).product::<f64>()).sum::<f64>()
        })
    };
    let (ideal, modes) = (separable([1.0; 3]), basis.interior_modes().vectors);
    let (mut change, mut stand_in) =
        (Mat::zeros(space.dofs(), space.dofs()), Mat::<f64>::zeros(space.dofs(), space.dofs()));
    for cell in 0..mesh.cell_count() {
        let dofs: Vec<usize> = space.cell_dofs(cell).iter().map(|&dof| dof as usize).collect();
        let corner = mesh.cell(cell).iter().position(|&vertex| !space.domain.fixed[vertex as usize]).unwrap();
        let from_centre = |node: usize| -> [usize; 3] {
            std::array::from_fn(
                |k| if corner >> k & 1 == 1 { p - digits(node, p + 1)[k] } else { digits(node, p + 1)[k] },
            )
        };
        let mut a = [0.0; 3];
        for_each_point(space, cell, mu, |weight, inverse, _| {
            (0..dim).for_each(|k| a[k] += weight * inverse.row(k).squared_norm_l2())
        });
        let local = separable(a);
        (0..count * count).for_each(|k| stand_in[(dofs[k / count], dofs[k % count])] += local[(k / count, k % count)]);

        let inner: Vec<usize> = (0..count).filter(|&node| !from_centre(node).contains(&p)).collect();
        for &function in &inner {
            let m = from_centre(function);
            // The mode is given on its own vertex, edge or face, and extended to the nodes off it.
            let on_entity = |node: &usize| (0..dim).all(|k| m[k] > 0 || from_centre(*node)[k] == 0);
            let (given, rest): (Vec<usize>, Vec<usize>) = inner.iter().copied().partition(on_entity);
            let rest: Vec<usize> =
                rest.into_iter().filter(|&node| (0..dim).all(|k| m[k] == 0 || from_centre(node)[k] > 0)).collect();
            let mode = |i: usize, _| {
                (0..dim).filter(|&k| m[k] > 0).map(|k| modes[(from_centre(given[i])[k], m[k] - 1)]).product::<f64>()
            };
            let values = Mat::from_fn(given.len(), 1, mode);
            given.iter().enumerate().for_each(|(i, &node)| change[(dofs[node], dofs[function])] = values[(i, 0)]);
            if !rest.is_empty() {
                let extension =
                    part(&ideal, &rest, &rest).partial_piv_lu().inverse() * part(&ideal, &rest, &given) * values;
                rest.iter()
                    .enumerate()
                    .for_each(|(i, &node)| change[(dofs[node], dofs[function])] = -extension[(i, 0)]);
            }
        }
    }
    let [matrix, stand_in, change] = [assembled(space, mu), stand_in, change].map(|matrix| part(&matrix, &free, &free));
    let energy = change.transpose() * &stand_in * &change;
    let scaled = |i, j| (stand_in[(i, i)] / matrix[(i, i)]).sqrt() * change[(i, j)] / energy[(j, j)].sqrt();
    let half = Mat::from_fn(free.len(), free.len(), scaled);
    &half * half.transpose()
}

#[test]
fn harmonic_equals_its_dense_construction() {
    for mesh in patches() {
        for degree in if mesh.dim() == 2 { vec![2, 3, 6, 9] } else { vec![2, 3, 4] } {
            let mut solver = local_solver(&mesh, degree, Local::Harmonic, 0, Some(1.0));
            let (r, free) = (free_noise(solver.space(), 3), free_dofs(solver.space()));
            let on_free = |x: &[f64]| free.iter().map(|&dof| x[dof]).collect::<Vec<_>>();
            let expected = times(&dense_harmonic(solver.space()), &on_free(&r));
            let case = format!("{} cells, degree {degree}", mesh.cell_count());
            assert_close(&on_free(&preconditioned(&mut solver, &r)), &expected, 1e-10, &case);
        }
    }
}

#[test]
fn the_local_cycle_is_symmetric_and_positive_definite() {
    for (mesh, local) in patches().iter().flat_map(|mesh| [(mesh, Local::Jacobi), (mesh, Local::Harmonic)]) {
        let mut solver = local_solver(mesh, if mesh.dim() == 2 { 5 } else { 2 }, local, 1, None);
        assert!(spectrum(&mut solver).0 > 0.0, "{local}");
    }
}

/// The least and the largest eigenvalue of the preconditioned matrix, which must be symmetric.
fn spectrum(solver: &mut Solver) -> (f64, f64) {
    let (free, dofs) = (free_dofs(solver.space()), solver.dofs());
    let unit = |dof: usize| (0..dofs).map(|i| f64::from(u8::from(i == dof))).collect::<Vec<_>>();
    let columns: Vec<_> = free.iter().map(|&dof| preconditioned(solver, &unit(dof))).collect();
    let inverse = Mat::from_fn(free.len(), free.len(), |i, j| columns[j][free[i]]);
    assert!((&inverse - inverse.transpose()).norm_max() < 1e-12 * inverse.norm_max());
    let matrix = part(&assembled(solver.space(), mu), &free, &free).llt(Side::Lower).unwrap();
    let eigenvalues = (matrix.L().transpose() * inverse * matrix.L()).self_adjoint_eigenvalues(Side::Lower).unwrap();
    (eigenvalues[0], eigenvalues[free.len() - 1])
}

#[test]
fn more_steps_of_harmonic_make_up_for_shear() {
    for (dim, degree) in [(2, 7), (3, 3)] {
        let square = Mesh::grid(dim).unwrap();
        let spectrum = |mesh: &Mesh, omega| spectrum(&mut local_solver(mesh, degree, Local::Harmonic, 0, omega));
        let (upright, _) = spectrum(&square, None);
        for slope in [1.7f64, 2.8, 3.9] {
            let vertices = square.vertices().iter().map(|&[x, y, z]| [x, y + slope * x, z]).collect();
            let corners = (0..1 << dim).flat_map(|cell| square.cell(cell)).copied().collect();
            let mesh = scrambled(&Mesh::new(dim, vertices, corners).unwrap(), 1);
            let shear =
                Metric::new(dim, mesh.jacobian(0, [0.5; 3]), &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
                    .shear();
            assert_close(&[shear], &[slope.hypot(1.0)], 1e-12, "one over the sine");
            // An ω that is given gets a single step.
            let ((least, largest), (once, _)) = (spectrum(&mesh, None), spectrum(&mesh, Some(0.7)));
            assert!(once < upright && upright < least, "{dim}D, slope {slope}: {once}, {upright}, {least}");
            assert!(largest <= 1.5 + 1e-9, "{dim}D, slope {slope}: {largest} is above the polynomial's ripple");
        }
    }
}

#[test]
fn cartesian_inverts_an_undistorted_patch_however_its_cells_are_turned() {
    for (dim, degree) in (2..=15).map(|degree| (2, degree)).chain([(3, 2), (3, 5), (3, 8)]) {
        let method = Method {
            one_patch: OnePatch::LocalCycle,
            local: Local::Cartesian,
            cycles: 0,
            omega: Some(1.0),
            ..Method::default()
        };
        let mesh = scrambled(&Mesh::grid(dim).unwrap(), degree as u64);
        let mut solver = Solver::new(&Problem::new(mesh, degree), &method).unwrap();
        let (x, mut image) = (free_noise(solver.space(), 1), solver.space().zeros());
        solver.apply(&x, &mut image);
        assert_close(&preconditioned(&mut solver, &image), &x, 1e-10, &format!("{dim}D, degree {degree}"));
    }
}

#[test]
fn cartesian_is_refused_where_a_patch_is_no_box() {
    let method = Method { local: Local::Cartesian, ..Method::default() };
    let error = Solver::new(&Problem::new(fan(2, 5), 3), &method).err().unwrap().to_string();
    assert!(error.contains("the patch of 5 at (0, 0)"), "{error}");
}

/// With nearly exact local solves a sweep is block Gauss–Seidel, which is done here with the assembled matrix.
#[test]
fn a_sweep_is_multiplicative_schwarz() {
    // From degree 5 in 2D a cell's interior is moved as a row.
    for (dim, degree, levels) in [(2, 4, 3), (2, 6, 2), (3, 2, 2)] {
        let mesh = awkward(Mesh::simplex(dim).unwrap(), levels, 2);
        let method = Method { local: Local::Harmonic, cycles: 60, ..Method::default() };
        let mut solver = Solver::new(&Problem::new(mesh.clone(), degree).mu(mu), &method).unwrap();
        let b = free_noise(solver.space(), 5);
        let (found, space) = (smoothed(&mut solver, &b), solver.space());
        let (matrix, mut x) = (assembled(space, mu), space.zeros());
        for star in coloured_stars(&space.domain, degree).iter().flatten() {
            let outside = (0..mesh.cell_count()).filter(|&cell| !mesh.cell(cell).contains(&(star.vertex as u32)));
            let shared: Vec<u32> = outside.flat_map(|cell| space.cell_dofs(cell)).copied().collect();
            let inner: Vec<usize> =
                free_dofs(space).into_iter().filter(|&dof| !shared.contains(&(dof as u32))).collect();
            let image = times(&matrix, &x);
            let residual: Vec<f64> = inner.iter().map(|&dof| b[dof] - image[dof]).collect();
            let correction = times(&part(&matrix, &inner, &inner).partial_piv_lu().inverse(), &residual);
            inner.iter().zip(correction).for_each(|(&dof, d)| x[dof] += d);
        }
        assert_close(&found, &x, 1e-8, &format!("{dim}D"));
    }
}

/// The two have blocks of different widths, so they turn and number their cells in different groups.
#[test]
fn a_sweep_is_the_same_in_either_precision() {
    for (dim, degree) in [(2, 3), (2, 6), (2, 7), (3, 4), (3, 5)] {
        for mesh in [Mesh::grid(dim), Mesh::simplex(dim)].map(|mesh| awkward(mesh.unwrap(), 2, 3)) {
            let [single, double] = [Precision::Mixed, Precision::Double].map(|precision| {
                let method = Method { one_patch: OnePatch::LocalCycle, precision, ..Method::default() };
                let mut solver = Solver::new(&Problem::new(mesh.clone(), degree).mu(mu), &method).unwrap();
                let r = free_noise(solver.space(), 1);
                preconditioned(&mut solver, &r)
            });
            assert_ne!(single, double);
            assert_close(&single, &double, 1e-4, &format!("{dim}D, degree {degree}"));
        }
    }
}

/// Fourteen cells make two blocks or more, and at these degrees each goes to a thread.
#[test]
fn threads_that_share_a_large_patch_solve_it_as_one_thread_does() {
    for (degree, reaction) in [(7, 0.0), (7, 3.0), (9, 3.0)] {
        let problem = Problem::new(fan(3, 7), degree).mu(mu).set(crate::Term::Reaction, reaction);
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let method = Method { one_patch: OnePatch::LocalCycle, solver: Krylov::Cg, ..Method::default() };
                let mut solver = Solver::new(&problem, &method).unwrap();
                assert!(solver.solve().is_converged(), "degree {degree}, reaction {reaction}");
                solver.residuals().to_vec()
            })
        });
        assert_eq!(one, three);
    }
}

/// The sweep's threads rely on this for soundness.
#[test]
fn patches_of_a_colour_share_no_cell_and_boxes_are_recognised() {
    for (mesh, all_boxes) in
        [(Mesh::grid(2), true), (Mesh::grid(3), true), (Mesh::simplex(3), false), (Ok(fan(3, 13)), false)]
    {
        let mesh = scrambled(Hierarchy::new(mesh.unwrap(), 3).unwrap().finest(), 9);
        let colours = coloured_stars(&Domain::new(mesh.clone(), mesh.boundary_faces(), None), 3);
        assert_eq!(colours.iter().flatten().all(|star| star.is_box), all_boxes);
        for colour in colours {
            let mut cells: Vec<u32> = colour.iter().flat_map(|star| &star.members).map(|member| member.cell).collect();
            cells.sort_unstable();
            assert!(cells.windows(2).all(|pair| pair[0] != pair[1]));
        }
    }
}

#[test]
fn the_global_cycle_is_linear_and_under_cg_symmetric() {
    for local in [Local::Jacobi, Local::Harmonic] {
        let mut hierarchy = Hierarchy::new(scrambled(&Mesh::simplex(2).unwrap(), 3), 3).unwrap();
        hierarchy.distort(0.3, 1).unwrap();
        let method = Method { solver: Krylov::Cg, local, ..Method::default() };
        let mut solver = Solver::new(&Problem::new(hierarchy, 7).jump(&[0], 100.0), &method).unwrap();
        let [x, y] = [1, 2].map(|seed| free_noise(solver.space(), seed));
        let sum = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x + 3.0 * y).collect::<Vec<_>>();
        let [mx, my, both] = [&x, &y, &sum(&x, &y)].map(|r| preconditioned(&mut solver, r));
        assert_close(&both, &sum(&mx, &my), 1e-9, "linear");
        assert_close(&[dot(&mx, &y)], &[dot(&x, &my)], 1e-8, "symmetric");
    }
}
