//! Between a space and a coarser one: prolongation is the embedding, and restriction is its transpose.

use std::{ops::Range, sync::Arc};

use super::{
    cell_loop::{blocks_per_batch, cell_in, pieces},
    form::Form,
    space::Space,
};
use crate::{
    basis::{Basis, interpolation},
    cycle::Transfer,
    simd::{Pack, Real},
    tensor::{LineMatrix, MirroredMatrix, Symmetry},
};

/// Between two degrees on the same cell.
pub(crate) struct DegreeTransfer<T: Real> {
    pub up: LineMatrix<T>,
    pub down: LineMatrix<T>,
}

impl<T: Real> DegreeTransfer<T> {
    pub fn new(coarse: usize, fine: usize) -> Self {
        let embedding = interpolation(&Basis::of(coarse).nodes, &Basis::of(fine).nodes);
        Self {
            up: LineMatrix::new(&embedding, Symmetry::Even),
            down: LineMatrix::new(&embedding.transpose(), Symmetry::Even),
        }
    }
}

/// Between two spaces that differ in their degree, or by one refinement.
pub(crate) struct SpaceTransfer<T: Real> {
    coarse: Arc<Form>,
    fine: Arc<Form>,
    matrices: Matrices<T>,
}

enum Matrices<T: Real> {
    Degree(DegreeTransfer<T>),
    /// They work in reference coordinates, so they are those of the undistorted meshes.
    Mesh {
        up: Box<MirroredMatrix<T>>,
        down: Box<MirroredMatrix<T>>,
    },
}

impl<T: Real> SpaceTransfer<T> {
    pub fn new(coarse: Arc<Form>, fine: Arc<Form>) -> Self {
        let (dim, degree, nodes) = (fine.space.dim(), fine.space.degree(), &fine.space.basis().nodes);
        let matrices = if coarse.space.degree() == degree {
            let half = interpolation(nodes, &nodes.iter().map(|x| x / 2.0).collect::<Vec<_>>());
            let [up, down] = [&half, &half.transpose()].map(|matrix| Box::new(MirroredMatrix::new(dim, matrix)));
            Matrices::Mesh { up, down }
        } else {
            Matrices::Degree(DegreeTransfer::new(coarse.space.degree(), degree))
        };
        Self { coarse, fine, matrices }
    }
}

impl<T: Real> Transfer<T> for SpaceTransfer<T> {
    /// Values of `from` on the Dirichlet boundary take part, which full multigrid relies on.
    fn prolong(&self, from: &[T], onto: &mut [T]) {
        let (coarse, fine) = (&self.coarse.space, &self.fine.space);
        fine.numbering.add_continuous(onto, 3, &|cells, values, mut scratch| match &self.matrices {
            Matrices::Degree(transfer) => {
                let low = scratch.take(cells.len().div_ceil(T::LANES) * coarse.nodes_per_cell());
                coarse.numbering.gather(cells, from, low);
                transfer.up.apply_to_all_axes(fine.dim(), low, values, scratch);
            }
            Matrices::Mesh { up, .. } => {
                for (cells, block) in
                    pieces(cells.clone(), T::LANES).zip(values.chunks_exact_mut(fine.nodes_per_cell()))
                {
                    match fine.dim() {
                        1 => read_parents::<T, 2>(coarse, from, cells, block),
                        2 => read_parents::<T, 4>(coarse, from, cells, block),
                        _ => read_parents::<T, 8>(coarse, from, cells, block),
                    }
                }
                up.apply(cells.start / T::LANES, values, scratch);
            }
        });
        fine.clear_constrained(onto);
    }

    /// A node that several fine cells share is read by its owner alone.
    fn restrict(&self, from: &[T], onto: &mut [T]) {
        let (coarse, fine) = (&self.coarse.space, &self.fine.space);
        let (dim, nodes, coarse_nodes) = (fine.dim(), fine.nodes_per_cell(), coarse.nodes_per_cell());
        let blocks = blocks_per_batch(nodes);
        let tensors = (3 * blocks * nodes).div_ceil(blocks_per_batch(coarse_nodes) * coarse_nodes);
        coarse.numbering.assemble(onto, tensors, &|cells, values, mut scratch| match &self.matrices {
            Matrices::Degree(transfer) => {
                let high = scratch.take(blocks * nodes);
                for (first, values) in
                    cells.clone().step_by(blocks * T::LANES).zip(values.chunks_mut(blocks * coarse_nodes))
                {
                    let high = &mut high[..values.len() / coarse_nodes * nodes];
                    fine.numbering.gather_owned(first..cells.end, from, high);
                    transfer.down.apply_to_all_axes(dim, high, values, scratch.lend());
                }
            }
            Matrices::Mesh { down, .. } => {
                let (children, all) = (scratch.take(values.len()), cells.start << dim..cells.end << dim);
                values.fill(Pack::zero());
                for batch in pieces(all, values.len() / nodes * T::LANES) {
                    let children = &mut children[..batch.len().div_ceil(T::LANES) * nodes];
                    fine.numbering.gather_owned(batch.clone(), from, children);
                    down.apply(batch.start / T::LANES, children, scratch.lend());
                    for (first, children) in batch.step_by(T::LANES).zip(children.chunks_exact(nodes)) {
                        let parent = (first >> dim) - cells.start;
                        let (parents, lane) = (&mut values[parent / T::LANES * nodes..], parent % T::LANES);
                        match dim {
                            1 => add_to_parents::<T, 2>(children, parents, lane),
                            2 => add_to_parents::<T, 4>(children, parents, lane),
                            _ => add_to_parents::<T, 8>(children, parents, lane),
                        }
                    }
                }
            }
        });
        coarse.clear_constrained(onto);
    }
}

/// Gives each cell of a block the values of its parent, which has `CHILDREN` children.
fn read_parents<T: Real, const CHILDREN: usize>(
    coarse: &Space,
    field: &[T],
    cells: Range<usize>,
    block: &mut [Pack<T>],
) {
    let siblings = CHILDREN.min(T::LANES);
    for lane in (0..T::LANES).step_by(siblings) {
        for (pack, &dof) in block.iter_mut().zip(coarse.cell_dofs(cell_in(&cells, lane) / CHILDREN)) {
            pack[lane..lane + siblings].fill(field[dof as usize]);
        }
    }
}

/// Adds the values of a block's cells to those of their parents, the first of which is in lane `first`.
fn add_to_parents<T: Real, const CHILDREN: usize>(block: &[Pack<T>], parents: &mut [Pack<T>], first: usize) {
    for (pack, parents) in block.iter().zip(parents) {
        for (siblings, sum) in pack.chunks_exact(CHILDREN.min(T::LANES)).zip(&mut parents[first..]) {
            siblings.iter().for_each(|&value| *sum += value);
        }
    }
}
