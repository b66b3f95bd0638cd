//! Functions and fields: loads, integrals, errors and samples.

use super::{
    blocks::{OrientedCell, fill_lane},
    element::Element,
    shape::{Shape, shape_len},
    space::Space,
};
use crate::{
    Point,
    basis::{Basis, Rule, interpolation},
    mesh::{Lattice, point::determinant},
    parallel,
    simd::{Pack, Real, Simd, pointwise, vectorised},
    tensor::apply_dense,
    vector,
};

/// A thread takes cells with about so many points at a time.
const POINTS_PER_TASK: usize = 16384;
/// About so many samples are made together, which then stay in the first-level cache.
const SAMPLES_PER_RUN: usize = 2048;

impl Space {
    /// Where each node is.
    pub fn node_positions(&self) -> Vec<Point> {
        let (mut positions, mut lattice) =
            (vec![[0.0; 3]; self.dofs()], Lattice::new(self.mesh(), &self.basis().nodes));
        // The cells are visited backwards, so a shared node keeps the position that its first cell computes.
        for cell in (0..self.mesh().cell_count()).rev() {
            let nodes = self.cell_dofs(cell).iter().zip(lattice.user_positions(cell));
            nodes.for_each(|(&dof, &position)| positions[dof as usize] = position);
        }
        positions
    }

    /// The values of a field, cell by cell, on the lattice that has `points` of `[0, 1]` along each reference axis,
    /// the first axis fastest. [`Mesh::position`](crate::Mesh::position) tells where those lie.
    ///
    /// # Panics
    /// If the field does not have [`Self::dofs`] values.
    pub fn sample(&self, field: &[f64], points: &[f64]) -> Vec<f64> {
        assert_eq!(field.len(), self.dofs(), "a field has one value for each node");
        let (matrix, per_cell) = (interpolation(&self.basis().nodes, points), points.len().pow(self.dim() as u32));
        let mut all = vec![0.0; self.mesh().cell_count() * per_cell];
        let run = SAMPLES_PER_RUN.div_ceil(per_cell.max(self.nodes_per_cell()));
        parallel::map(all.chunks_mut(run * per_cell.max(1)).enumerate(), |(index, samples)| {
            // The cells of a run are the fastest axis of one tensor, which makes its lines long. They end up as the slowest.
            let count = samples.len() / per_cell;
            let mut values = vec![0.0; count * self.nodes_per_cell()];
            for cell in 0..count {
                let dofs = self.cell_dofs(index * run + cell);
                values[cell..]
                    .iter_mut()
                    .step_by(count)
                    .zip(dofs)
                    .for_each(|(value, &dof)| *value = field[dof as usize]);
            }
            samples.copy_from_slice(&apply_dense(&[&matrix; 3][..self.dim()], &values));
        });
        all
    }

    /// The value of a field at a point of a cell's reference cell, which [`Hierarchy::locate`](crate::Hierarchy::locate)
    /// finds for a point in space.
    ///
    /// # Panics
    /// If the field does not have [`Self::dofs`] values, or the mesh has no such cell.
    pub fn value(&self, field: &[f64], cell: usize, reference: Point) -> f64 {
        let matrices = reference.map(|x| interpolation(&self.basis().nodes, &[x]));
        apply_dense(&matrices.each_ref()[..self.dim()], &self.cell_values(field, cell))[0]
    }

    /// The integral of a field over the mesh.
    ///
    /// # Panics
    /// If the field does not have [`Self::dofs`] values.
    pub fn integral(&self, field: &[f64]) -> f64 {
        assert_eq!(field.len(), self.dofs(), "a field has one value for each node");
        vector::dot(&self.basis_integrals(), field)
    }

    /// The L² norm of the difference between a field and a function.
    ///
    /// # Panics
    /// If the field does not have [`Self::dofs`] values.
    pub fn l2_error(&self, field: &[f64], exact: impl Fn(Point) -> f64 + Sync) -> f64 {
        self.l2_distance(field, &|points| points.iter().map(|&point| exact(point)).collect())
    }

    /// As [`Self::l2_error`], for a function that takes many points at once.
    pub(crate) fn l2_distance(&self, field: &[f64], exact: &(dyn Fn(&[Point]) -> Vec<f64> + Sync)) -> f64 {
        // The error is smallest at the operator's own quadrature points, so they would underestimate its norm.
        let rule = Rule::gauss(self.degree() + 3);
        let (evaluate, per_cell) = (self.evaluator(field, &rule.points), rule.points.len().pow(self.dim() as u32));
        let cells: Vec<u32> = (0..self.mesh().cell_count() as u32).collect();
        let runs =
            parallel::map(cells.chunks(POINTS_PER_TASK.div_ceil(per_cell).next_multiple_of(f64::LANES)), |cells| {
                let (mut lattice, mut points) = (Lattice::new(self.mesh(), &rule.points), Vec::new());
                cells.iter().for_each(|&cell| points.extend_from_slice(lattice.user_positions(cell as usize)));
                let values = cells.iter().flat_map(|&cell| evaluate(cell as usize));
                let differences = values.zip(exact(&points)).zip(self.quadrature_weights(cells, &rule));
                vector::safe_norm(
                    &differences.map(|((u, exact), weight)| (u - exact) * weight.sqrt()).collect::<Vec<_>>(),
                )
            });
        vector::safe_norm(&runs)
    }

    /// The integral of each basis function.
    pub(crate) fn basis_integrals(&self) -> Vec<f64> {
        self.integrate(Basis::of(self.degree()), &[])
    }

    /// The integrals against all basis functions of what `table` has at the quadrature points, cell by cell. An empty
    /// table stands for 1.
    pub(crate) fn load(&self, table: &[f64]) -> Vec<f64> {
        self.integrate(self.basis(), table)
    }

    fn integrate(&self, basis: &Basis, table: &[f64]) -> Vec<f64> {
        let (element, mut load) = (Element::new(self.dim(), basis), self.zeros());
        self.numbering.assemble(&mut load, 1, &|cells, values, mut scratch| {
            for (first, block) in cells.clone().step_by(f64::LANES).zip(values.chunks_exact_mut(element.nodes)) {
                self.weights_in_block(|lane| (first + lane).min(cells.end - 1), &basis.rule, block);
            }
            if !table.is_empty() {
                let source = scratch.take(values.len());
                self.numbering.gather_by_cell(cells, table, source);
                pointwise!(values, f = source => values * f);
            }
            element.integrate(values);
        });
        load
    }

    /// The quadrature weights times |det J| at the points of a rule in some cells, cell by cell.
    pub(crate) fn quadrature_weights(&self, cells: &[u32], rule: &Rule) -> Vec<f64> {
        let mut block = vec![Pack::zero(); rule.points.len().pow(self.dim() as u32)];
        let mut weights = Vec::with_capacity(cells.len() * block.len());
        for cells in cells.chunks(f64::LANES) {
            self.weights_in_block(|lane| cells[lane.min(cells.len() - 1)] as usize, rule, &mut block);
            (0..cells.len()).for_each(|lane| weights.extend(block.iter().map(|pack| pack[lane])));
        }
        weights
    }

    /// The same for the cell in each lane.
    fn weights_in_block(&self, cell_in: impl Fn(usize) -> usize, rule: &Rule, block: &mut [Pack<f64>]) {
        #[inline(always)]
        fn of_straight_cells<S: Simd, const D: usize>(
            simd: S,
            shape: Shape<f64>,
            rule: &Rule,
            block: &mut [Pack<f64>],
        ) {
            for (layer, plane) in block.chunks_exact_mut(rule.points.len().pow(2)).enumerate() {
                for part in Pack::<f64>::parts::<S, S::f64s>() {
                    shape.for_each_point::<S, S::f64s, D>(
                        (simd, part),
                        [&rule.points, &rule.weights],
                        layer,
                        #[inline(always)]
                        |q, point| plane[q].store_part(part, point.volume()),
                    );
                }
            }
        }
        let (mesh, dim, mut shape) = (self.mesh(), self.dim(), [Pack::zero(); shape_len(3)]);
        for lane in 0..f64::LANES {
            let (size, _) = fill_lane(mesh, OrientedCell::unrotated(cell_in(lane)), None, lane, &mut shape);
            shape[0][lane] = size.powi(dim as i32);
        }
        match dim {
            1 => block
                .iter_mut()
                .zip(&rule.weights)
                .for_each(|(pack, w)| *pack = Pack::from_fn(|lane| w * shape[0][lane])),
            2 => vectorised!(simd => of_straight_cells::<_, 2>(simd, Shape(&shape), rule, block)),
            _ => vectorised!(simd => of_straight_cells::<_, 3>(simd, Shape(&shape), rule, block)),
        }
        if (0..f64::LANES).any(|lane| mesh.is_curved(cell_in(lane))) {
            let (mut lattice, weights) = (Lattice::new(mesh, &rule.points), rule.tensor_weights(dim));
            for lane in (0..f64::LANES).filter(|&lane| mesh.is_curved(cell_in(lane))) {
                for ((pack, &jacobian), weight) in block.iter_mut().zip(lattice.jacobians(cell_in(lane))).zip(&weights)
                {
                    pack[lane] = weight * determinant(jacobian).abs();
                }
            }
        }
    }

    /// From a cell's number to the field's values on a lattice in it.
    pub(crate) fn evaluator(&self, field: &[f64], points: &[f64]) -> impl Fn(usize) -> Vec<f64> + Sync {
        let matrix = interpolation(&self.basis().nodes, points);
        move |cell| apply_dense(&[&matrix; 3][..self.dim()], &self.cell_values(field, cell))
    }

    fn cell_values(&self, field: &[f64], cell: usize) -> Vec<f64> {
        assert_eq!(field.len(), self.dofs(), "a field has one value for each node");
        self.cell_dofs(cell).iter().map(|&dof| field[dof as usize]).collect()
    }
}
