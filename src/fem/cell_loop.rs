//! The loop over all cells: gather into lanes, work, scatter.
//!
//! Threads take runs of consecutive cells. Those own consecutive nodes, so each thread writes a slice of its own, and
//! hands back what belongs to earlier cells to be added afterwards.

use std::ops::Range;

use super::Space;
use crate::{
    parallel,
    simd::{Pack, Real, Scratch},
};

/// Nodes that are moved for one lane before the next, so that their packs stay in the first-level cache.
pub(crate) const TILE: usize = 64;

/// How many blocks of cells with this many nodes to work on at once, for calls to cost little beside the work.
pub(crate) fn blocks_per_batch(nodes: usize) -> usize {
    (128 / nodes.next_power_of_two()).max(1)
}

/// What is done with a batch of cells: it is given their numbers, and fills in their values at the nodes.
pub(crate) type CellWork<'a, T> = dyn Fn(Range<usize>, &mut [Pack<T>], Scratch<T>) + Sync + 'a;

impl Space {
    /// Reads the nodal values of `cells` from `field`.
    pub(crate) fn gather<T: Real>(&self, cells: Range<usize>, field: &[T], values: &mut [Pack<T>]) {
        self.gather_with(cells, values, |cell| (cell, 0), field);
    }

    /// As [`Self::gather`], where `source` gives the cell to read in each one's place, and a node before which to
    /// read zeros. Lanes past the last cell repeat it.
    #[inline(always)]
    pub(crate) fn gather_with<T: Real>(
        &self,
        cells: Range<usize>,
        values: &mut [Pack<T>],
        source: impl Fn(usize) -> (usize, usize),
        field: &[T],
    ) {
        for (block, values) in values.chunks_exact_mut(self.nodes_per_cell()).enumerate() {
            for (tile, values) in values.chunks_mut(TILE).enumerate() {
                for lane in 0..T::LANES {
                    let (cell, first) = source((cells.start + block * T::LANES + lane).min(cells.end - 1));
                    for (pack, &dof) in values.iter_mut().zip(&self.cell_dofs(cell)[tile * TILE..]) {
                        let value = field[dof as usize];
                        pack[lane] = if dof as usize >= first { value } else { T::ZERO };
                    }
                }
            }
        }
    }

    /// Sets `field` to the sum of what `work` gives in each cell. `work` gets scratch for `tensors` batches of values.
    pub(crate) fn assemble<T: Real>(&self, field: &mut [T], tensors: usize, work: &CellWork<T>) {
        let foreign = parallel::map(self.runs(field), |(cells, own)| {
            let (first, mut foreign) = (self.first_owned(cells.start), Vec::new());
            self.for_each_batch(cells, tensors, work, |cells, values| {
                own[self.first_owned(cells.start) - first..self.first_owned(cells.end) - first].fill(T::ZERO);
                self.for_each_node(cells, values, |_, dof, value| match own.get_mut(dof.wrapping_sub(first)) {
                    Some(entry) => *entry += value,
                    None => foreign.push((dof as u32, value)),
                });
            });
            foreign
        });
        foreign.iter().flatten().for_each(|&(dof, value)| field[dof as usize] += value);
    }

    /// Adds a continuous function, given by `work` in each cell, to `field`: once a node, not once a cell.
    pub(crate) fn add_continuous<T: Real>(&self, field: &mut [T], tensors: usize, work: &CellWork<T>) {
        parallel::map(self.runs(field), |(cells, own)| {
            let first = self.first_owned(cells.start);
            self.for_each_batch(cells, tensors, work, |cells, values| {
                self.for_each_node(cells, values, |first_of_cell, dof, value| {
                    if dof >= first_of_cell {
                        own[dof - first] += value;
                    }
                });
            });
        });
    }

    /// Runs of cells, each with the part of `field` that it owns. Lengths that are powers of two keep the children
    /// of a cell together, and so the surface between the runs small.
    fn runs<'a, T: Real>(&self, mut field: &'a mut [T]) -> impl Iterator<Item = (Range<usize>, &'a mut [T])> {
        let (count, nodes) = (self.mesh().cell_count(), self.nodes_per_cell());
        let length = (count / 32).max(8192 / nodes).next_power_of_two().max(blocks_per_batch(nodes) * T::LANES);
        (0..count).step_by(length).map(move |start| {
            let cells = start..(start + length).min(count);
            let owned = self.first_owned(cells.end) - self.first_owned(start);
            (cells, field.split_off_mut(..owned).expect("a field has a value for each node"))
        })
    }

    fn for_each_batch<T: Real>(
        &self,
        cells: Range<usize>,
        tensors: usize,
        work: &CellWork<T>,
        mut scatter: impl FnMut(Range<usize>, &[Pack<T>]),
    ) {
        let nodes = self.nodes_per_cell();
        let blocks = blocks_per_batch(nodes);
        Scratch::with((tensors + 1) * blocks * nodes, |mut scratch| {
            let values = scratch.take(blocks * nodes);
            for start in cells.clone().step_by(blocks * T::LANES) {
                let batch = start..(start + blocks * T::LANES).min(cells.end);
                let values = &mut values[..batch.len().div_ceil(T::LANES) * nodes];
                work(batch.clone(), values, scratch.lend());
                scatter(batch, values);
            }
        });
    }

    /// Visits each node of each cell with the first node that the cell owns, the node's number and its value.
    #[inline(always)]
    fn for_each_node<T: Real>(&self, cells: Range<usize>, values: &[Pack<T>], mut visit: impl FnMut(usize, usize, T)) {
        for (start, values) in cells.clone().step_by(T::LANES).zip(values.chunks_exact(self.nodes_per_cell())) {
            for (tile, values) in values.chunks(TILE).enumerate() {
                for (lane, cell) in (0..T::LANES).zip(start..cells.end) {
                    let first = self.first_owned(cell);
                    for (pack, &dof) in values.iter().zip(&self.cell_dofs(cell)[tile * TILE..]) {
                        visit(first, dof as usize, pack[lane]);
                    }
                }
            }
        }
    }

    /// Reads values that are stored cell by cell, such as a coefficient at the quadrature points.
    pub(crate) fn gather_by_cell<T: Real>(&self, cells: Range<usize>, by_cell: &[f64], values: &mut [Pack<T>]) {
        let nodes = self.nodes_per_cell();
        for (start, values) in cells.clone().step_by(T::LANES).zip(values.chunks_exact_mut(nodes)) {
            for (node, pack) in values.iter_mut().enumerate() {
                *pack = Pack::from_fn(|lane| by_cell[(start + lane).min(cells.end - 1) * nodes + node]);
            }
        }
    }
}
