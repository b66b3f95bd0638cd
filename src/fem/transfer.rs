//! Between a space and a coarser one: prolongation is the embedding, and restriction is its transpose.

use std::ops::Range;

use super::{Space, cell_loop::blocks_per_batch};
use crate::{
    basis::{Basis, interpolation},
    simd::{Pack, Real, pick},
    tensor::{LineMatrix, SidedMatrix, Symmetry},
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
            up: LineMatrix::new(embedding.as_ref(), Symmetry::Even),
            down: LineMatrix::new(embedding.transpose(), Symmetry::Even),
        }
    }
}

/// Between two spaces that differ in their degree, or by one refinement.
pub(crate) enum Transfer<T: Real> {
    Degree(DegreeTransfer<T>),
    /// It works in reference coordinates, so it is that of the undistorted meshes.
    Mesh {
        up: SidedMatrix<T>,
        down: SidedMatrix<T>,
    },
}

impl<T: Real> Transfer<T> {
    pub fn new(coarse: &Space, fine: &Space) -> Self {
        if coarse.degree() != fine.degree() {
            return Self::Degree(DegreeTransfer::new(coarse.degree(), fine.degree()));
        }
        let nodes = &Basis::of(fine.degree()).nodes;
        let halves =
            [0.0, 0.5].map(|start| interpolation(nodes, &nodes.iter().map(|x| start + x / 2.0).collect::<Vec<_>>()));
        Self::Mesh {
            up: SidedMatrix::new(fine.dim(), halves.each_ref().map(|half| half.as_ref())),
            down: SidedMatrix::new(fine.dim(), halves.each_ref().map(|half| half.transpose())),
        }
    }

    /// `onto += P from`.
    pub fn prolong(&self, coarse: &Space, from: &[T], fine: &Space, onto: &mut [T]) {
        fine.add_continuous(onto, 3, &|cells, values, mut scratch| match self {
            Self::Degree(transfer) => {
                let low = scratch.take(cells.len().div_ceil(T::LANES) * coarse.nodes_per_cell());
                coarse.gather(cells, from, low, scratch.lend());
                transfer.up.apply_to_all_axes(fine.dim(), low, values, scratch);
            }
            Self::Mesh { up, .. } => {
                fine.gather_with(cells.clone(), values, scratch.lend(), |cells, rows| {
                    for (cell, row) in cells.zip(rows.chunks_exact_mut(fine.nodes_per_cell())) {
                        pick(row, coarse.cell_dofs(cell >> fine.dim()), |dof| from[dof as usize]);
                    }
                });
                up.apply(cells.start / T::LANES, values, scratch);
            }
        });
        fine.clear_constrained(onto);
    }

    /// `onto = Pᵀ from`. A node that several fine cells share is read by its owner alone.
    pub fn restrict(&self, fine: &Space, from: &[T], coarse: &Space, onto: &mut [T]) {
        let (dim, nodes, coarse_nodes) = (fine.dim(), fine.nodes_per_cell(), coarse.nodes_per_cell());
        let owned = |cells: Range<usize>, rows: &mut [T]| {
            for (cell, row) in cells.zip(rows.chunks_exact_mut(nodes)) {
                let (start, end) = (fine.first_owned(cell), fine.first_owned(cell + 1));
                let owned = &from[start..end];
                pick(row, fine.cell_dofs(cell), |dof| {
                    *owned.get((dof as usize).wrapping_sub(start)).unwrap_or(&T::ZERO)
                });
            }
        };
        let blocks = blocks_per_batch(nodes);
        let tensors = (3 * blocks * nodes).div_ceil(blocks_per_batch(coarse_nodes) * coarse_nodes);
        coarse.assemble(onto, tensors, &|cells, values, mut scratch| match self {
            Self::Degree(transfer) => {
                let high = scratch.take(blocks * nodes);
                for (first, values) in
                    cells.clone().step_by(blocks * T::LANES).zip(values.chunks_mut(blocks * coarse_nodes))
                {
                    let high = &mut high[..values.len() / coarse_nodes * nodes];
                    fine.gather_with(first..cells.end, high, scratch.lend(), owned);
                    transfer.down.apply_to_all_axes(dim, high, values, scratch.lend());
                }
            }
            Self::Mesh { down, .. } => {
                let (children, end) = (scratch.take(nodes), cells.end << dim);
                values.fill(Pack::zero());
                for first in (cells.start << dim..end).step_by(T::LANES) {
                    fine.gather_with(first..end, children, scratch.lend(), owned);
                    down.apply(first / T::LANES, children, scratch.lend());
                    for (node, pack) in children.iter().enumerate() {
                        for (child, &value) in (first..end).zip(pack.iter()) {
                            let parent = (child >> dim) - cells.start;
                            values[parent / T::LANES * nodes + node][parent % T::LANES] += value;
                        }
                    }
                }
            }
        });
        coarse.clear_constrained(onto);
    }
}
