//! The loop over all cells: gather into lanes, work, scatter.
//!
//! Threads take runs of consecutive cells. Those own consecutive nodes, so each thread writes a slice of its own, and
//! hands back what belongs to earlier cells to be added afterwards.

use std::ops::Range;

use super::Space;
use crate::{
    parallel,
    simd::{Pack, Real, Rows, Scratch, packs_to_rows, pick, prefetch, rows_to_packs},
};

/// How many blocks of cells with this many nodes to work on at once, for calls to cost little beside the work.
pub(crate) fn blocks_per_batch(nodes: usize) -> usize {
    (128 / nodes.next_power_of_two()).max(1)
}

/// What is done with a batch of cells: it is given their numbers, and fills in their values at the nodes.
pub(crate) type CellWork<'a, T> = dyn Fn(Range<usize>, &mut [Pack<T>], Scratch<T>) + Sync + 'a;

type Scatter<'a, T> = dyn FnMut(Range<usize>, &[Pack<T>], Scratch<T>) + 'a;

impl Space {
    /// Reads the nodal values of `cells` from `field`. Like all gathers, it needs a block of scratch.
    pub(crate) fn gather<T: Real>(
        &self,
        cells: Range<usize>,
        field: &[T],
        values: &mut [Pack<T>],
        mut scratch: Scratch<T>,
    ) {
        let (count, split) = (self.mesh().cell_count(), &self.split);
        let mut rows = Rows::new(&mut scratch, split.surface.len());
        for (cells, block) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(self.nodes_per_cell())) {
            let (used, idle) = rows.all().split_at_mut(cells.len() * split.surface.len());
            if split.interior.is_empty() {
                let ahead = cells.end..(cells.end + T::LANES).min(count);
                prefetch(split.surface_dofs(ahead.clone()).as_ptr(), 0..used.len());
                prefetch(field.as_ptr(), self.first_owned(ahead.start)..self.first_owned(ahead.end));
                pick(used, split.surface_dofs(cells), |dof| field[dof as usize]);
            } else {
                for (cell, row) in cells.clone().zip(used.chunks_exact_mut(split.surface.len())) {
                    let ahead = (cell + T::LANES).min(count - 1);
                    prefetch(split.surface_dofs(ahead..ahead + 1).as_ptr(), 0..row.len());
                    prefetch(field.as_ptr(), self.first_owned(ahead)..self.first_owned(ahead + 1));
                    pick(row, split.surface_dofs(cell..cell + 1), |dof| field[dof as usize]);
                }
                rows_to_packs(field, &split.interior_starts[cells], &split.interior, block);
            }
            idle.fill(T::ZERO);
            rows.to_packs(&split.surface, block);
        }
    }

    /// Reads values that are stored cell by cell, such as a coefficient at the quadrature points.
    pub(crate) fn gather_by_cell<T: Real>(
        &self,
        cells: Range<usize>,
        by_cell: &[f64],
        values: &mut [Pack<T>],
        scratch: Scratch<T>,
    ) {
        self.gather_with(cells, values, scratch, |cells, rows| {
            rows.iter_mut()
                .zip(&by_cell[cells.start * self.nodes_per_cell()..])
                .for_each(|(to, &from)| *to = T::of(from));
        });
    }

    /// Fills `values` block by block: `read` is given some cells, and writes their values end to end. Lanes past the
    /// last cell are zero.
    pub(crate) fn gather_with<T: Real>(
        &self,
        cells: Range<usize>,
        values: &mut [Pack<T>],
        mut scratch: Scratch<T>,
        read: impl Fn(Range<usize>, &mut [T]),
    ) {
        let nodes = self.nodes_per_cell();
        let mut rows = Rows::new(&mut scratch, nodes);
        for (cells, block) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(nodes)) {
            let (used, idle) = rows.all().split_at_mut(cells.len() * nodes);
            read(cells, used);
            idle.fill(T::ZERO);
            rows.to_packs(&self.split.all, block);
        }
    }

    /// Sets `field` to the sum of what `work` gives in each cell. `work` gets scratch for `tensors` batches of values.
    pub(crate) fn assemble<T: Real>(&self, field: &mut [T], tensors: usize, work: &CellWork<T>) {
        let foreign = parallel::map(self.runs(field), |(cells, own)| {
            let (first, split, mut foreign) = (self.first_owned(cells.start), &self.split, Vec::new());
            self.for_each_block(cells, tensors, work, &mut |cells, block, mut scratch| {
                own[self.first_owned(cells.start) - first..self.first_owned(cells.end) - first].fill(T::ZERO);
                if !split.interior.is_empty() {
                    let starts: [u32; 16] = std::array::from_fn(|k| {
                        split.interior_starts[(cells.start + k).min(cells.end - 1)] - first as u32
                    });
                    packs_to_rows(block, &split.interior, &starts[..cells.len()], own);
                }
                let mut rows = Rows::new(&mut scratch, split.surface.len());
                rows.fill_from(&split.surface, block);
                add_rows(split.surface_dofs(cells), rows.all(), first as u32, own, &mut foreign);
            });
            foreign
        });
        foreign.iter().flatten().for_each(|&(dof, value)| field[dof as usize] += value);
    }

    /// Adds a continuous function, given by `work` in each cell, to `field`: once a node, not once a cell.
    pub(crate) fn add_continuous<T: Real>(&self, field: &mut [T], tensors: usize, work: &CellWork<T>) {
        parallel::map(self.runs(field), |(cells, own)| {
            let first = self.first_owned(cells.start);
            self.for_each_block(cells, tensors, work, &mut |cells, block, mut scratch| {
                let mut rows = Rows::new(&mut scratch, block.len());
                rows.fill_from(&self.split.all, block);
                for (cell, row) in cells.zip(rows.iter_mut()) {
                    let (start, end) = (self.first_owned(cell), self.first_owned(cell + 1));
                    let owned = &mut own[start - first..end - first];
                    for (&dof, &value) in self.cell_dofs(cell).iter().zip(&*row) {
                        if let Some(entry) = owned.get_mut((dof as usize).wrapping_sub(start)) {
                            *entry += value;
                        }
                    }
                }
            });
        });
    }

    /// Runs of cells, each with the part of `field` that it owns. Lengths that are powers of two keep the children
    /// of a cell together, and so the surface between the runs small.
    fn runs<'a, T: Real>(&self, mut field: &'a mut [T]) -> impl Iterator<Item = (Range<usize>, &'a mut [T])> {
        let (count, nodes) = (self.mesh().cell_count(), self.nodes_per_cell());
        let length = (count / 32).max(8192 / nodes).next_power_of_two().max(blocks_per_batch(nodes) * T::LANES);
        pieces(0..count, length).map(move |cells| {
            let owned = self.first_owned(cells.end) - self.first_owned(cells.start);
            (cells, field.split_off_mut(..owned).expect("a field has a value for each node"))
        })
    }

    /// Runs `work` on the cells, and gives `scatter` the results of a block at a time.
    fn for_each_block<T: Real>(
        &self,
        cells: Range<usize>,
        tensors: usize,
        work: &CellWork<T>,
        scatter: &mut Scatter<T>,
    ) {
        let nodes = self.nodes_per_cell();
        let blocks = blocks_per_batch(nodes);
        Scratch::with((tensors + 2) * blocks * nodes, |mut scratch| {
            let values = scratch.take(blocks * nodes);
            for batch in pieces(cells, blocks * T::LANES) {
                let values = &mut values[..batch.len().div_ceil(T::LANES) * nodes];
                work(batch.clone(), values, scratch.lend());

                for (cells, block) in pieces(batch, T::LANES).zip(values.chunks_exact(nodes)) {
                    scatter(cells, block, scratch.lend());
                }
            }
        });
    }
}

/// Consecutive parts of a range, all but the last of one length.
pub(super) fn pieces(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(length).map(move |start| start..(start + length).min(range.end))
}

/// Adds the values to `own`, which starts at node `first`, and lists those of earlier nodes.
#[inline(never)]
fn add_rows<T: Real>(dofs: &[u32], values: &[T], first: u32, own: &mut [T], foreign: &mut Vec<(u32, T)>) {
    let mut add = |dof: u32, value: T| match own.get_mut(dof.wrapping_sub(first) as usize) {
        Some(entry) => *entry += value,
        None => foreign.push((dof, value)),
    };
    let ((dof_fours, dof_rest), (fours, rest)) = (dofs.as_chunks::<4>(), values[..dofs.len()].as_chunks::<4>());
    for (dofs, values) in dof_fours.iter().zip(fours) {
        dofs.iter().zip(*values).for_each(|(&dof, value)| add(dof, value));
    }
    dof_rest.iter().zip(rest).for_each(|(&dof, &value)| add(dof, value));
}
