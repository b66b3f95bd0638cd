//! What the unit tests compare with: awkward meshes, and matrices assembled the slow and obvious way.

use faer::{Mat, linalg::solvers::DenseSolveCore};

use crate::{
    Hierarchy, Mesh, Point, Space,
    basis::Basis,
    random::{Purpose, Random},
    tensor::digits,
};

pub fn noise(len: usize, seed: u64) -> Vec<f64> {
    let mut random = Random::new(seed, Purpose::Eigenvalue);
    (0..len).map(|_| random.signed()).collect()
}

fn shuffled(len: usize, seed: u64) -> Vec<usize> {
    let (keys, mut order) = (noise(len, seed), (0..len).collect::<Vec<_>>());
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    order
}

/// The same mesh with its vertices and cells renumbered, and each cell turned or mirrored at random.
pub fn scrambled(mesh: &Mesh, seed: u64) -> Mesh {
    let (dim, numbers) = (mesh.dim(), shuffled(mesh.vertices().len(), seed));
    let mut vertices = mesh.vertices().to_vec();
    numbers.iter().zip(mesh.vertices()).for_each(|(&new, &x)| vertices[new] = x);
    let mut cells = Vec::new();
    for cell in shuffled(mesh.cell_count(), seed + 1) {
        let seed = seed + 100 + 2 * cell as u64;
        let (axes, flips) = (shuffled(dim, seed), shuffled(1 << dim, seed + 1)[0]);
        let turned = |corner: usize| (0..dim).map(|k| (corner >> k & 1) << axes[k]).sum::<usize>() ^ flips;
        cells.extend((0..1 << dim).map(|corner| numbers[mesh.cell(cell)[turned(corner)] as usize] as u32));
    }
    Mesh::new(dim, vertices, cells).unwrap()
}

/// The finest of `levels` meshes, with every vertex moved, and scrambled.
pub fn awkward(mesh: Mesh, levels: usize, seed: u64) -> Mesh {
    let mut hierarchy = Hierarchy::new(mesh, levels).unwrap();
    hierarchy.distort_all(0.12, seed).unwrap();
    scrambled(hierarchy.finest(), seed)
}

/// The value and the slope at `x` of the Lagrange polynomial of node `i`.
fn lagrange(nodes: &[f64], i: usize, x: f64) -> (f64, f64) {
    let others = nodes.iter().enumerate().filter(|&(k, _)| k != i).map(|(_, &node)| node);
    others.fold((1.0, 0.0), |(value, slope), node| {
        (value * (x - node) / (nodes[i] - node), (slope * (x - node) + value) / (nodes[i] - node))
    })
}

/// Calls `visit(weight · μ · det J, J⁻¹, reference point)` at each quadrature point of a cell.
pub fn for_each_point(
    space: &Space,
    cell: usize,
    mu: impl Fn(Point) -> f64,
    mut visit: impl FnMut(f64, Mat<f64>, Point),
) {
    let (mesh, dim, rule) = (space.mesh(), space.dim(), &Basis::of(space.degree()).rule);
    for at in (0..space.nodes_per_cell()).map(|q| digits(q, space.degree() + 1)) {
        let reference = at.map(|i| rule.points[i]);
        let end = |axis: usize, t: f64| {
            mesh.position(cell, std::array::from_fn(|k| if k == axis { t } else { reference[k] }))
        };
        let jacobian = Mat::from_fn(dim, dim, |i, axis| end(axis, 1.0)[i] - end(axis, 0.0)[i]);
        let weight: f64 = at[..dim].iter().map(|&i| rule.weights[i]).product();
        visit(
            weight * mu(mesh.position(cell, reference)) * jacobian.determinant(),
            jacobian.partial_piv_lu().inverse(),
            reference,
        );
    }
}

/// The stiffness matrix on all nodes, from the gradient of each basis function at each quadrature point.
pub fn assembled(space: &Space, mu: impl Fn(Point) -> f64 + Copy) -> Mat<f64> {
    assembled_by_cell(space, |_, x| mu(x))
}

/// As [`assembled`], for a μ that also depends on the cell.
pub fn assembled_by_cell(space: &Space, mu: impl Fn(usize, Point) -> f64) -> Mat<f64> {
    let (dim, nodes, count) = (space.dim(), &Basis::of(space.degree()).nodes, space.nodes_per_cell());
    let mut matrix = Mat::zeros(space.dofs(), space.dofs());
    for cell in 0..space.mesh().cell_count() {
        let (mut gradients, mut row) = (Mat::zeros(dim * count, count), 0);
        let mu = |x| mu(cell, x);
        for_each_point(space, cell, mu, |weight, inverse, x| {
            let slopes = Mat::from_fn(dim, count, |axis, node| {
                let along = |k: usize| lagrange(nodes, digits(node, nodes.len())[k], x[k]);
                (0..dim).map(|k| if k == axis { along(k).1 } else { along(k).0 }).product::<f64>() * weight.sqrt()
            });
            gradients.subrows_mut(row, dim).copy_from(inverse.transpose() * slopes);
            row += dim;
        });
        let (local, dofs) = (gradients.transpose() * &gradients, space.cell_dofs(cell));
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            matrix[(dofs[i] as usize, dofs[j] as usize)] += local[(i, j)];
        }
    }
    matrix
}

pub fn times(matrix: &Mat<f64>, x: &[f64]) -> Vec<f64> {
    (matrix * faer::ColRef::from_slice(x)).iter().copied().collect()
}

/// Noise that is zero on the Dirichlet boundary.
pub fn free_noise(space: &Space, seed: u64) -> Vec<f64> {
    let mut x = noise(space.dofs(), seed);
    space.clear_constrained(&mut x);
    x
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, case: &str) {
    let difference: Vec<f64> = found.iter().zip(expected).map(|(a, b)| a - b).collect();
    let (error, size) = (crate::vector::largest(&difference), crate::vector::largest(expected));
    assert!(
        found.len() == expected.len() && size > 0.0 && error <= tolerance * size,
        "{case}: off by {error:e} in {size:e}"
    );
}
