//! Functions and fields: loads, integrals, errors and samples.

use super::{Element, Space, element::volumes, geometry::consecutive_shapes};
use crate::{
    Point,
    basis::{Basis, Rule, interpolation},
    parallel,
    simd::{Pack, Real, pointwise},
    tensor::{apply_dense, lattice},
    vector,
};

impl Space {
    /// Where each node is.
    pub fn node_positions(&self) -> Vec<Point> {
        let mut positions = vec![[0.0; 3]; self.dofs()];
        self.for_each_position(|_| true, |dof, x| positions[dof] = x);
        positions
    }

    /// Visits each node that `wanted` accepts, once, with its position.
    pub(crate) fn for_each_position(&self, wanted: impl Fn(usize) -> bool, mut visit: impl FnMut(usize, Point)) {
        for cell in 0..self.mesh().cell_count() {
            for (&dof, reference) in
                self.cell_dofs(cell).iter().zip(lattice(self.dim(), &Basis::of(self.degree()).nodes))
            {
                if dof as usize >= self.first_owned(cell) && wanted(dof as usize) {
                    visit(dof as usize, self.mesh().position(cell, reference));
                }
            }
        }
    }

    /// The values of a field, cell by cell, on the lattice that has `points` of `[0, 1]` along each reference axis,
    /// the first axis fastest. [`Mesh::position`](crate::Mesh::position) tells where those lie.
    pub fn sample(&self, field: &[f64], points: &[f64]) -> Vec<f64> {
        let evaluate = self.evaluator(field, points);
        self.by_cell(points.len().pow(self.dim() as u32), |cell, values| values.copy_from_slice(&evaluate(cell)))
    }

    /// The integral of a field over the mesh.
    pub fn integral(&self, field: &[f64]) -> f64 {
        vector::dot(&self.load(&[]), field)
    }

    /// The L² norm of the difference between a field and a function.
    pub fn l2_error(&self, field: &[f64], exact: impl Fn(Point) -> f64 + Sync) -> f64 {
        // The operator's own points are where the error is smallest, so they would flatter it.
        let rule = Rule::gauss(self.degree() + 3);
        let (mesh, evaluate) = (self.mesh(), self.evaluator(field, &rule.points));
        let blocks = parallel::map((0..mesh.cell_count()).step_by(f64::LANES), |first| {
            let mut weights = vec![Pack::zero(); rule.points.len().pow(self.dim() as u32)];
            volumes(self.dim(), &rule, &self.volume_shape(first), &mut weights);
            let mut errors = Vec::new();
            for (lane, cell) in (first..mesh.cell_count()).take(f64::LANES).enumerate() {
                let points = lattice(self.dim(), &rule.points).zip(evaluate(cell)).zip(&weights);
                errors.extend(points.map(|((x, u), weight)| (u - exact(mesh.position(cell, x))) * weight[lane].sqrt()));
            }
            safe_norm(&errors)
        });
        safe_norm(&blocks)
    }

    /// `function(cell, position)` at the quadrature points, cell by cell.
    pub(crate) fn tabulate(&self, function: impl Fn(usize, Point) -> f64 + Sync) -> Vec<f64> {
        self.by_cell(self.nodes_per_cell(), |cell, values| {
            for (value, x) in values.iter_mut().zip(lattice(self.dim(), &Basis::of(self.degree()).rule.points)) {
                *value = function(cell, self.mesh().position(cell, x));
            }
        })
    }

    /// Where an entry of [`Self::tabulate`] was taken.
    pub(crate) fn quadrature_point(&self, index: usize) -> Point {
        let reference = lattice(self.dim(), &Basis::of(self.degree()).rule.points).nth(index % self.nodes_per_cell());
        self.mesh().position(index / self.nodes_per_cell(), reference.unwrap_or_default())
    }

    /// The integrals of a tabulated function against all basis functions. An empty table stands for 1.
    pub(crate) fn load(&self, table: &[f64]) -> Vec<f64> {
        let (element, rule) = (Element::new(self.dim(), self.degree()), &Basis::of(self.degree()).rule);
        let mut load = self.zeros();
        self.assemble(&mut load, 1, &|cells, values, mut scratch| {
            for (first, block) in cells.clone().step_by(f64::LANES).zip(values.chunks_exact_mut(element.nodes)) {
                volumes(self.dim(), rule, &self.volume_shape(first), block);
            }
            if !table.is_empty() {
                let source = scratch.take(values.len());
                self.gather_by_cell(cells, table, source);
                pointwise!(values, f = source => values * f);
            }
            element.integrate(values);
        });
        load
    }

    fn volume_shape(&self, first: usize) -> Vec<Pack<f64>> {
        consecutive_shapes(self.mesh(), first..self.mesh().cell_count().min(first + f64::LANES), |_, size| {
            size.powi(self.dim() as i32)
        })
    }

    /// From a cell's number to the field's values on a lattice in it.
    pub(crate) fn evaluator(&self, field: &[f64], points: &[f64]) -> impl Fn(usize) -> Vec<f64> + Sync {
        assert_eq!(field.len(), self.dofs(), "a field has one value for each node");
        let matrix = interpolation(&Basis::of(self.degree()).nodes, points);
        move |cell| {
            let values: Vec<f64> = self.cell_dofs(cell).iter().map(|&dof| field[dof as usize]).collect();
            apply_dense(&[matrix.as_ref(); 3][..self.dim()], &values)
        }
    }

    fn by_cell(&self, per_cell: usize, fill: impl Fn(usize, &mut [f64]) + Sync) -> Vec<f64> {
        let mut all = vec![0.0; self.mesh().cell_count() * per_cell];
        let run = 16384usize.div_ceil(per_cell.max(self.nodes_per_cell()));
        parallel::map(all.chunks_mut(run * per_cell.max(1)).enumerate(), |(index, cells)| {
            cells.chunks_exact_mut(per_cell).zip(index * run..).for_each(|(values, cell)| fill(cell, values));
        });
        all
    }
}

/// The Euclidean norm, without overflow or underflow in the squares.
fn safe_norm(values: &[f64]) -> f64 {
    match vector::largest(values) {
        size if size == 0.0 || size.is_infinite() => size,
        size => size * values.iter().map(|v| (v / size).powi(2)).sum::<f64>().sqrt(),
    }
}
