//! Patches that are worked on together, one cell to a lane, and the way between their vectors and the global ones.

use std::ops::Range;

use super::{
    sharing::{Shared, Sharing},
    star::{Member, Star},
};
use crate::{
    fem::{Form, Shape, Space},
    simd::{Pack, Real, Rows, Scratch, pick, prefetch},
    tensor::digits,
};

/// The nodes of a turned cell at one degree.
pub(crate) struct Nodes {
    /// Along an axis.
    pub n: usize,
    pub count: usize,
    /// All of them, those on the patch's outer faces last.
    order: Vec<u16>,
    inner_count: usize,
    /// For each axis, the inner nodes on the face through the centre.
    pub faces: Vec<Vec<u16>>,
    /// For each orientation in use, the cell's own number for each node in `order`.
    sources: Vec<Vec<u16>>,
}

impl Nodes {
    pub fn new(dim: usize, degree: usize, members: &[Member]) -> Self {
        let (n, count) = (degree + 1, (degree + 1).pow(dim as u32));
        let (inner, outer): (Vec<u16>, Vec<u16>) =
            (0..count as u16).partition(|&node| !digits(node.into(), n).contains(&degree));
        let face = |axis: usize| inner.iter().copied().filter(|&node| digits(node.into(), n)[axis] == 0).collect();
        let (faces, inner_count, order) = ((0..dim).map(face).collect(), inner.len(), [inner, outer].concat());
        let mut sources = vec![Vec::new(); Member::ORIENTATIONS];
        for member in members {
            sources[member.orientation()] = order.iter().map(|&node| member.source(node.into(), n) as u16).collect();
        }
        Self { n, count, order, inner_count, faces, sources }
    }

    /// The nodes that are not on the patch's outer faces: its unknowns.
    pub fn inner(&self) -> &[u16] {
        &self.order[..self.inner_count]
    }

    pub fn clear_outer<T: Real>(&self, values: &mut [Pack<T>]) {
        for block in values.chunks_exact_mut(self.count) {
            self.order[self.inner_count..].iter().for_each(|&node| block[node as usize] = Pack::zero());
        }
    }
}

pub(crate) struct Batch<T: Real> {
    /// A member for each lane of each block. Lanes that are left over repeat the first ones, and are never written.
    pub slots: Vec<Member>,
    /// The slots of each patch.
    pub patches: Vec<Range<usize>>,
    pub sharing: Sharing,
    pub shapes: Vec<Shape<T>>,
    /// ω for each level of the local cycle and each block.
    pub damping: Vec<Pack<T>>,
}

impl<T: Real> Batch<T> {
    pub fn new(form: &Form, stars: &[Star]) -> Self {
        let (mut slots, mut patches) = (Vec::new(), Vec::new());
        for star in stars {
            patches.push(slots.len()..slots.len() + star.members.len());
            slots.extend(&star.members);
        }
        let sharing = if stars.iter().all(|star| star.is_box) {
            Sharing::Boxes
        } else {
            let shared =
                |patch: &Range<usize>| Shared::of_patch(&form.space.domain, &slots[patch.clone()], patch.start);
            Sharing::Listed(patches.iter().flat_map(shared).collect())
        };
        for spare in 0..slots.len().next_multiple_of(T::LANES) - slots.len() {
            slots.push(slots[spare]);
        }
        let shape = |block: &[Member]| {
            let lane = |lane: usize| (block[lane].cell as usize, block[lane].corners());
            Shape::new(form.space.mesh(), lane, |cell, size| form.weight(cell, size))
        };
        Self { shapes: slots.chunks_exact(T::LANES).map(shape).collect(), slots, patches, sharing, damping: Vec::new() }
    }

    pub fn blocks(&self) -> usize {
        self.shapes.len()
    }

    /// The number of slots that belong to a patch.
    pub fn used(&self) -> usize {
        self.patches.last().map_or(0, |patch| patch.end)
    }

    /// Fills some of the nodes: `read` is given a cell and its own numbers for them, and writes their values in a row.
    /// Like the other gathers and the scatter, it needs a block of scratch.
    #[inline(always)]
    fn gather_with(
        &self,
        nodes: &Nodes,
        count: usize,
        values: &mut [Pack<T>],
        mut scratch: Scratch<T>,
        read: impl Fn(usize, &[u16], &mut [T]),
    ) {
        let mut rows = Rows::new(&mut scratch, count);
        for (members, block) in self.slots.chunks_exact(T::LANES).zip(values.chunks_exact_mut(nodes.count)) {
            for (member, row) in members.iter().zip(rows.iter_mut()) {
                read(member.cell as usize, &nodes.sources[member.orientation()], row);
            }
            rows.to_packs(&nodes.order, block);
        }
    }

    /// Starts loading the cells' node numbers, and what they own of some vectors.
    pub fn prefetch(&self, space: &Space, fields: [*const T; 3]) {
        for cell in self.slots.iter().map(|member| member.cell as usize) {
            prefetch(space.cell_dofs(cell).as_ptr(), 0..space.nodes_per_cell());
            fields.into_iter().for_each(|field| prefetch(field, space.first_owned(cell)..space.first_owned(cell + 1)));
        }
    }

    /// Reads all the nodes from a global vector.
    pub fn gather(
        &self,
        space: &Space,
        nodes: &Nodes,
        field: impl Fn(usize) -> T,
        values: &mut [Pack<T>],
        scratch: Scratch<T>,
    ) {
        self.gather_with(nodes, nodes.count, values, scratch, |cell, sources, row| {
            let dofs = space.cell_dofs(cell);
            pick(row, sources, |source| field(dofs[source as usize] as usize));
        });
    }

    /// Reads the inner nodes from a global vector, and sets the outer ones to zero.
    pub fn gather_inner(&self, space: &Space, nodes: &Nodes, field: &[T], values: &mut [Pack<T>], scratch: Scratch<T>) {
        self.gather_with(nodes, nodes.inner_count, values, scratch, |cell, sources, row| {
            let dofs = space.cell_dofs(cell);
            pick(row, sources, |source| field[dofs[source as usize] as usize]);
        });
        nodes.clear_outer(values);
    }

    /// Reads values that are stored cell by cell at the quadrature points, which turn as the nodes do.
    pub fn gather_by_cell(&self, nodes: &Nodes, by_cell: &[f64], values: &mut [Pack<T>], scratch: Scratch<T>) {
        self.gather_with(nodes, nodes.count, values, scratch, |cell, sources, row| {
            pick(row, sources, |source| T::of(by_cell[cell * nodes.count + source as usize]));
        });
    }

    /// Calls `write(dof, value)` for each copy of each inner node.
    pub fn scatter(
        &self,
        space: &Space,
        nodes: &Nodes,
        values: &[Pack<T>],
        mut scratch: Scratch<T>,
        write: impl Fn(usize, T),
    ) {
        let mut rows = Rows::new(&mut scratch, nodes.inner_count);
        for (members, block) in self.slots[..self.used()].chunks(T::LANES).zip(values.chunks_exact(nodes.count)) {
            rows.fill_from(&nodes.order, block);
            for (member, row) in members.iter().zip(rows.iter_mut()) {
                let (dofs, sources) = (space.cell_dofs(member.cell as usize), &nodes.sources[member.orientation()]);
                row.iter().zip(sources).for_each(|(&value, &source)| write(dofs[source as usize] as usize, value));
            }
        }
    }
}
