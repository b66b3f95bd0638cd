//! The loop over all cells: gather into lanes, work, scatter.
//!
//! Threads take runs of consecutive cells. Those own consecutive nodes, so each thread writes a slice of its own, and
//! hands back what belongs to earlier cells to be added afterwards.

use std::ops::Range;

use super::numbering::Numbering;
use crate::{
    parallel,
    simd::{self, MOST_LANES, Pack, Real, SLAB, Scratch, packs_to_rows, pointwise, prefetch, rows_to_packs},
};

/// How many blocks of cells with this many nodes to work on at once, for calls to cost little beside the work.
pub(crate) fn blocks_per_batch(nodes: usize) -> usize {
    (SLAB / nodes.next_power_of_two()).max(1)
}

/// What is done with a batch of cells: it is given their numbers, and fills in their values at the nodes.
pub(crate) type CellWork<'a, T> = dyn Fn(Range<usize>, &mut [Pack<T>], Scratch<T>) + Sync + 'a;

type Scatter<'a, T> = dyn FnMut(Range<usize>, &mut [Pack<T>], Scratch<T>) + 'a;

impl Numbering {
    /// Reads the nodal values of `cells` from `field`. Lanes past the last cell of the mesh repeat it.
    pub(crate) fn gather<T: Real>(&self, cells: Range<usize>, field: &[T], values: &mut [Pack<T>]) {
        self.gather_by(cells, field, values, |dof| field[dof]);
    }

    /// As [`Self::gather`], in the numbering of [`Space::without_constrained`](super::Space::without_constrained). Constrained nodes read as zero.
    #[cfg(feature = "python")]
    pub(crate) fn gather_free<T: Real>(&self, cells: Range<usize>, field: &[T], values: &mut [Pack<T>]) {
        self.gather_by(cells, field, values, |dof| field.get(dof).copied().unwrap_or(T::ZERO));
    }

    #[inline(always)]
    fn gather_by<T: Real>(&self, cells: Range<usize>, field: &[T], values: &mut [Pack<T>], read: impl Fn(usize) -> T) {
        let (count, gather_table) = (self.cell_count(), &self.gather_table);
        for (cells, block) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(self.per_cell)) {
            gather_table.prefetch(cells.end);
            prefetch(field.as_ptr(), self.owned(cells.end..count.min(cells.end + T::LANES)));
            self.read_interiors(cells.clone(), field, 0, block);
            simd::gather(gather_table.surface_dofs(cells.start), &gather_table.surface, block, |_, dof| read(dof));
        }
    }

    /// As [`Self::gather`], but a node that several cells share is read by its owner, and is zero in the others.
    pub(crate) fn gather_owned<T: Real>(&self, cells: Range<usize>, field: &[T], values: &mut [Pack<T>]) {
        for (cells, block) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(self.per_cell)) {
            let firsts = self.first_owned_by_lane(cells.clone());
            self.read_interiors(cells.clone(), field, 0, block);
            simd::gather(
                self.gather_table.surface_dofs(cells.start),
                &self.gather_table.surface,
                block,
                |lane, dof| std::hint::select_unpredictable(dof >= firsts[lane], field[dof], T::ZERO),
            );
        }
    }

    /// Reads values that are stored cell by cell, such as a coefficient at the quadrature points.
    pub(crate) fn gather_by_cell<T: Real>(&self, cells: Range<usize>, by_cell: &[f64], values: &mut [Pack<T>]) {
        let nodes = self.per_cell;
        for (cells, block) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(nodes)) {
            let starts: [usize; MOST_LANES] = std::array::from_fn(|lane| cell_in(&cells, lane) * nodes);
            for (node, pack) in block.iter_mut().enumerate() {
                *pack = Pack::from_fn(|lane| by_cell[starts[lane] + node]);
            }
        }
    }

    /// Sets `field` to the sum of what `work` gives in each cell. `work` gets scratch for `tensors` batches of values.
    pub(crate) fn assemble<T: Real>(&self, field: &mut [T], tensors: usize, work: &CellWork<T>) {
        let foreign = parallel::map(self.runs(field), |(cells, own)| {
            let (first, mut foreign) = (self.first_owned(cells.start), Vec::new());
            self.for_each_block(cells, tensors, work, &mut |cells, block, _| {
                let owned = self.owned(cells.clone());
                own[owned.start - first..owned.end - first].fill(T::ZERO);
                self.write_interiors(cells.clone(), block, own, first);
                self.add_surfaces(cells, block, own, first, &mut foreign);
                prefetch(own.as_ptr(), owned.end - first..owned.end - first + owned.len());
            });
            foreign
        });
        for &(dof, value) in foreign.iter().flatten() {
            // A numbering may leave nodes out.
            field.get_mut(dof as usize).into_iter().for_each(|entry| *entry += value);
        }
    }

    /// Adds a continuous function, given by `work` in each cell, to `field`: once a node, not once a cell.
    pub(crate) fn add_continuous<T: Real>(&self, field: &mut [T], tensors: usize, work: &CellWork<T>) {
        parallel::map(self.runs(field), |(cells, own)| {
            let (first, gather_table) = (self.first_owned(cells.start), &self.gather_table);
            self.for_each_block(cells, tensors, work, &mut |cells, block, mut scratch| {
                let firsts = self.first_owned_by_lane(cells.clone());
                simd::scatter(
                    gather_table.surface_dofs(cells.start),
                    &gather_table.surface,
                    block,
                    cells.len(),
                    |lane, dof, value| {
                        if dof >= firsts[lane] {
                            own[dof - first] += value;
                        }
                    },
                );
                if !gather_table.interior.is_empty() {
                    let old = scratch.take(block.len());
                    self.read_interiors(cells.clone(), own, first, old);
                    pointwise!(block, old = old => block + old);
                    self.write_interiors(cells, block, own, first);
                }
            });
        });
    }

    /// Reads from `part`, a field from node `first` on.
    fn read_interiors<T: Real>(&self, cells: Range<usize>, part: &[T], first: usize, block: &mut [Pack<T>]) {
        if !self.gather_table.interior.is_empty() {
            let row = |lane| &part[self.gather_table.interior_dofs(cell_in(&cells, lane)).start - first..];
            rows_to_packs(&std::array::from_fn(row), &self.gather_table.interior, block);
        }
    }

    /// Writes to `part`, a field from node `first` on.
    fn write_interiors<T: Real>(&self, cells: Range<usize>, block: &[Pack<T>], mut part: &mut [T], mut first: usize) {
        if !self.gather_table.interior.is_empty() {
            let mut rows: [&mut [T]; MOST_LANES] = Default::default();
            for (row, dofs) in rows.iter_mut().zip(cells.map(|cell| self.gather_table.interior_dofs(cell))) {
                (*row, part) = std::mem::take(&mut part)[dofs.start - first..].split_at_mut(dofs.len());
                first = dofs.end;
            }
            packs_to_rows(block, &self.gather_table.interior, &mut rows);
        }
    }

    /// Adds to `own`, a field from node `first` on, and lists what belongs to earlier nodes.
    #[inline(never)]
    fn add_surfaces<T: Real>(
        &self,
        cells: Range<usize>,
        block: &[Pack<T>],
        own: &mut [T],
        first: usize,
        foreign: &mut Vec<(u32, T)>,
    ) {
        simd::scatter(
            self.gather_table.surface_dofs(cells.start),
            &self.gather_table.surface,
            block,
            cells.len(),
            #[inline(always)]
            |_, dof, value| match own.get_mut(dof.wrapping_sub(first)) {
                Some(entry) => *entry += value,
                None => set_aside(foreign, dof, value),
            },
        );
    }

    fn first_owned_by_lane(&self, cells: Range<usize>) -> [usize; MOST_LANES] {
        std::array::from_fn(|lane| self.first_owned(cell_in(&cells, lane)))
    }

    /// Runs of cells, each with the part of `field` that it owns. Lengths that are powers of two keep the children
    /// of a cell together, and so the surface between the runs small. However they are cut, a node's terms are added in the
    /// order of the blocks.
    fn runs<'a, T: Real>(&self, mut field: &'a mut [T]) -> impl Iterator<Item = (Range<usize>, &'a mut [T])> {
        let (count, nodes) = (self.cell_count(), self.per_cell);
        let runs = match rayon::current_num_threads() {
            1 => 1,
            threads => 6 * threads,
        };
        let length = (count / runs).max(8192 / nodes).next_power_of_two().max(blocks_per_batch(nodes) * T::LANES);
        pieces(0..count, length).map(move |cells| {
            let owned = self.owned(cells.clone()).len();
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
        let nodes = self.per_cell;
        let blocks = blocks_per_batch(nodes);
        Scratch::with((tensors + 2) * blocks * nodes, |mut scratch| {
            let values = scratch.take(blocks * nodes);
            for batch in pieces(cells, blocks * T::LANES) {
                let values = &mut values[..batch.len().div_ceil(T::LANES) * nodes];
                work(batch.clone(), values, scratch.lend());
                for (cells, block) in pieces(batch, T::LANES).zip(values.chunks_exact_mut(nodes)) {
                    scatter(cells, block, scratch.lend());
                }
            }
        });
    }
}

/// Consecutive parts of a range, all but the last of one length.
pub(crate) fn pieces(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(length).map(move |start| start..(start + length).min(range.end))
}

/// The cell in a lane of a block. Lanes past its last cell repeat that.
#[inline(always)]
pub(crate) fn cell_in(cells: &Range<usize>, lane: usize) -> usize {
    (cells.start + lane).min(cells.end - 1)
}

/// Records a contribution to a node that another thread owns. Not inlined, so that the calling loop keeps its values in
/// registers.
#[cold]
#[inline(never)]
fn set_aside<T>(foreign: &mut Vec<(u32, T)>, dof: usize, value: T) {
    foreign.push((dof as u32, value));
}
