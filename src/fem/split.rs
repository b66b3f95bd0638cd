//! The numbering once more, in the form in which blocks of cells are read and written.
//!
//! A cell's interior has consecutive numbers, so it is moved whole, as a row. Only the surface needs a number for
//! each node, and those are listed in the order of the packs.

use std::ops::Range;

use crate::{
    simd::{Real, prefetch},
    tensor::digits,
};

/// The cells whose surface numbers are listed together: a block in `f32`, or two in `f64`.
const GROUP: usize = f32::LANES;

pub(crate) struct Split {
    /// The two parts of a cell's nodes. An interior of less than a pack counts as surface.
    pub interior: Vec<u16>,
    pub surface: Vec<u16>,
    interior_starts: Vec<u32>,
    /// By group of cells, node and cell. The last group is filled up with the last cell.
    surface_table: Vec<[u32; GROUP]>,
}

impl Split {
    /// `table` has the numbers of all nodes, cell by cell.
    pub fn new(dim: usize, degree: usize, table: &[u32]) -> Self {
        let nodes = (degree + 1).pow(dim as u32);
        let is_interior = |node: u16| digits(node.into(), degree + 1)[..dim].iter().all(|i| (1..degree).contains(i));
        let worthwhile = (degree - 1).pow(dim as u32) >= GROUP;
        let (interior, surface): (Vec<u16>, Vec<u16>) =
            (0..nodes as u16).partition(|&node| worthwhile && is_interior(node));
        let interior_starts = table.chunks_exact(nodes).filter_map(|row| Some(row[*interior.first()? as usize]));
        let mut surface_table = Vec::with_capacity(table.len().div_ceil(GROUP * nodes) * surface.len());
        for rows in table.chunks(GROUP * nodes) {
            let starts: [usize; GROUP] = std::array::from_fn(|cell| (cell * nodes).min(rows.len() - nodes));
            surface_table.extend(surface.iter().map(|&node| starts.map(|start| rows[start + node as usize])));
        }
        Self { interior_starts: interior_starts.collect(), interior, surface, surface_table }
    }

    /// The numbers of a cell's interior nodes.
    #[inline(always)]
    pub fn interior_dofs(&self, cell: usize) -> Range<usize> {
        let start = self.interior_starts[cell] as usize;
        start..start + self.interior.len()
    }

    /// For each surface node, its numbers in the block of cells from `first` on.
    #[inline(always)]
    pub fn surface_dofs(&self, first: usize) -> impl Iterator<Item = &[u32]> {
        let group = &self.surface_table[first / GROUP * self.surface.len()..][..self.surface.len()];
        group.iter().map(move |dofs| &dofs[first % GROUP..])
    }

    /// Starts loading what [`Self::surface_dofs`] will read.
    #[inline(always)]
    pub fn prefetch(&self, first: usize) {
        let start = first / GROUP * self.surface.len();
        prefetch(self.surface_table.as_ptr(), start..start + self.surface.len());
    }
}
