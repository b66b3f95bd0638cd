//! Patches that are worked on together, one cell to a lane, and the way between their vectors and the global ones.

use std::ops::Range;

use super::{
    sharing::{Shared, Sharing},
    star::{Member, Star},
};
use crate::{
    fem::{Form, Shape, Space, TILE},
    simd::{Pack, Real},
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

/// Which nodes of a patch are meant.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Inner,
    Outer,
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

    /// Calls `visit(pack, lane, dof)` for some nodes of the first `slots` slots: where each is in a vector of the
    /// batch, and its number in the space.
    #[inline(always)]
    pub fn for_each_dof(
        &self,
        slots: usize,
        space: &Space,
        nodes: &Nodes,
        part: Part,
        mut visit: impl FnMut(usize, usize, usize),
    ) {
        self.for_each_row(slots, nodes, part, |first, lane, cell, order, sources| {
            let dofs = space.cell_dofs(cell);
            for (&node, &source) in order.iter().zip(sources) {
                visit(first + node as usize, lane, dofs[source as usize] as usize);
            }
        });
    }

    #[inline(always)]
    fn for_each_row(
        &self,
        slots: usize,
        nodes: &Nodes,
        part: Part,
        mut visit: impl FnMut(usize, usize, usize, &[u16], &[u16]),
    ) {
        let part = match part {
            Part::Inner => 0..nodes.inner_count,
            Part::Outer => nodes.inner_count..nodes.count,
        };
        for (block, members) in self.slots[..slots].chunks(T::LANES).enumerate() {
            for tile in part.clone().step_by(TILE).map(|start| start..(start + TILE).min(part.end)) {
                for (lane, member) in (0..T::LANES).zip(members) {
                    let sources = &nodes.sources[member.orientation()][tile.clone()];
                    visit(block * nodes.count, lane, member.cell as usize, &nodes.order[tile.clone()], sources);
                }
            }
        }
    }

    /// Reads the inner nodes from a global vector, and sets the outer ones to zero.
    pub fn gather_inner(&self, space: &Space, nodes: &Nodes, field: &[T], values: &mut [Pack<T>]) {
        self.for_each_dof(self.slots.len(), space, nodes, Part::Inner, |pack, lane, dof| {
            values[pack][lane] = field[dof]
        });
        nodes.clear_outer(values);
    }

    /// Reads values that are stored cell by cell at the quadrature points, which turn as the nodes do.
    pub fn gather_by_cell(&self, nodes: &Nodes, by_cell: &[f64], values: &mut [Pack<T>]) {
        for part in [Part::Inner, Part::Outer] {
            self.for_each_row(self.slots.len(), nodes, part, |first, lane, cell, order, sources| {
                for (&node, &source) in order.iter().zip(sources) {
                    values[first + node as usize][lane] = T::of(by_cell[cell * nodes.count + source as usize]);
                }
            });
        }
    }
}
