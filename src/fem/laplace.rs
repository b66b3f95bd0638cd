//! The global operator, which is never assembled.

use std::{ops::Range, sync::Arc};

use super::{
    Element, Form, Space,
    geometry::{consecutive_shapes, shape_len},
};
use crate::{
    basis::Basis,
    parallel,
    simd::{Pack, Real, Scratch, combine},
    tensor::digits,
    vector,
};

/// A form's matrix, with the rows of constrained nodes set to zero.
pub(crate) struct Laplace<T: Real> {
    pub form: Arc<Form>,
    pub element: Element<T>,
    shapes: Vec<Pack<T>>,
}

impl<T: Real> Laplace<T> {
    pub fn new(form: Arc<Form>) -> Self {
        let (space, mesh) = (&form.space, form.space.mesh());
        let shapes = consecutive_shapes(mesh, 0..mesh.cell_count(), |cell, size| form.weight(cell, size));
        Self { element: Element::new(space.dim(), space.degree()), shapes, form }
    }

    pub fn space(&self) -> &Space {
        &self.form.space
    }

    /// `y = A x`.
    pub fn apply(&self, x: &[T], y: &mut [T]) {
        self.space().assemble(y, 4, &|cells, values, mut scratch| {
            self.space().gather(cells.clone(), x, values);
            let (shapes, mu) = self.coefficients(cells, &mut scratch);
            self.element.laplace(shapes, mu, None, values, scratch);
        });
        self.space().clear_constrained(y);
    }

    /// `r = b − A x`.
    pub fn residual(&self, b: &[T], x: &[T], r: &mut [T]) {
        self.apply(x, r);
        vector::subtract_from(r, b);
    }

    /// Additions and multiplications in one application.
    pub fn operations(&self) -> f64 {
        self.space().mesh().cell_count() as f64 * (self.element.laplace_operations() + self.element.nodes) as f64
    }

    /// The inverse of the diagonal, and zero at constrained nodes.
    pub fn inverse_diagonal(&self) -> Vec<T> {
        let mut diagonal = self.space().zeros();
        self.space().assemble(&mut diagonal, Element::<T>::SCRATCH + 1, &|cells, values, mut scratch| {
            let (shapes, mu) = self.coefficients(cells, &mut scratch);
            self.element.diagonal(shapes, mu, values, scratch);
        });
        vector::update::<T, T, 1, 0>([&mut diagonal], [], |[d], []| [T::ONE / d]);
        self.space().clear_constrained(&mut diagonal);
        diagonal
    }

    /// How stiff each cell is along each of its axes.
    pub fn stiffness_by_axis(&self) -> Vec<[T; 3]> {
        let mut all = vec![[T::ZERO; 3]; self.space().mesh().cell_count()];
        let run = (16384 / self.element.nodes).next_multiple_of(T::LANES);
        parallel::map(all.chunks_mut(run).enumerate(), |(index, cells)| {
            for (first, cells) in (index * run..).step_by(T::LANES).zip(cells.chunks_mut(T::LANES)) {
                let stiffness = Scratch::with((Element::<T>::SCRATCH + 1) * self.element.nodes, |mut scratch| {
                    let (shapes, mu) = self.coefficients(first..first + cells.len(), &mut scratch);
                    self.element.stiffness_by_axis(shapes, mu, scratch)
                });
                cells.iter_mut().enumerate().for_each(|(lane, cell)| *cell = stiffness.map(|axis| axis[lane]));
            }
        });
        all
    }

    /// The diagonal of a stand-in for the operator: in each cell, the sum over the axes of a factor times 1D
    /// stiffness along that axis and 1D mass along the others.
    pub fn separable_diagonal(&self, factors: impl Fn(usize) -> [T; 3] + Sync) -> Vec<T> {
        let (&Element { dim, n, nodes, .. }, basis) = (&self.element, Basis::of(self.space().degree()));
        let term = |at: [usize; 3], axis: usize| {
            let along = |k: usize| (if k == axis { &basis.stiffness } else { &basis.mass })[(at[k], at[k])];
            T::of(if axis < dim { (0..dim).map(along).product() } else { 0.0 })
        };
        let terms: Vec<[T; 3]> = (0..nodes).map(|node| [0, 1, 2].map(|axis| term(digits(node, n), axis))).collect();
        let mut diagonal = self.space().zeros();
        self.space().assemble(&mut diagonal, 0, &|cells, values, _| {
            for (first, block) in cells.clone().step_by(T::LANES).zip(values.chunks_exact_mut(nodes)) {
                combine(
                    [0, 1, 2].map(|k| Pack::from_fn(|lane| factors((first + lane).min(cells.end - 1))[k].get())),
                    &terms,
                    block,
                );
            }
        });
        diagonal
    }

    /// Calls `entry(row, column, value)` for all entries of all cell matrices. Only the coarsest solve needs them.
    pub fn for_each_entry(&self, mut entry: impl FnMut(usize, usize, f64)) {
        let (space, nodes) = (self.space(), self.element.nodes);
        Scratch::with(5 * nodes, |mut scratch| {
            let values = scratch.take(nodes);
            for first in (0..space.mesh().cell_count()).step_by(T::LANES) {
                let (cells, mut scratch) = (first..(first + T::LANES).min(space.mesh().cell_count()), scratch.lend());
                let (shapes, mu) = self.coefficients(cells.clone(), &mut scratch);
                for column in 0..nodes {
                    values.fill(Pack::zero());
                    values[column] = Pack::splat(1.0);
                    self.element.laplace(shapes, mu, None, values, scratch.lend());
                    for (lane, dofs) in cells.clone().map(|cell| space.cell_dofs(cell)).enumerate() {
                        (0..nodes)
                            .for_each(|row| entry(dofs[row] as usize, dofs[column] as usize, values[row][lane].get()));
                    }
                }
            }
        });
    }

    /// The shapes of consecutive cells, and μ at their points if it varies there.
    fn coefficients<'a>(&self, cells: Range<usize>, scratch: &mut Scratch<'a, T>) -> (&[Pack<T>], &'a [Pack<T>]) {
        let (blocks, len) = (cells.len().div_ceil(T::LANES), shape_len(self.element.dim));
        let mu = scratch.take(if self.form.point_mu.is_empty() { 0 } else { blocks * self.element.nodes });
        self.space().gather_by_cell(cells.clone(), &self.form.point_mu, mu);
        (&self.shapes[cells.start / T::LANES * len..][..blocks * len], mu)
    }
}
