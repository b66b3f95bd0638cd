//! The harmonic basis on a mesh: T, which takes its coefficients to nodal values, and the operator TᵀAT.
//!
//! T is part of the contraction to the quadrature points, so TᵀAT costs little more than A.

use std::ops::Range;

use super::cell::CellBasis;
use crate::{
    Error, Space,
    cycle::Operator,
    fem::{CellWork, Element, Functions, LevelSize, MatrixFree, Numbering, Numbers, StandIn, cell_in, pieces},
    mesh::topology::Entity,
    simd::{Pack, Real, vectorised},
    tensor::{LineMatrix, Symmetry, digits},
    vector,
};

pub(super) struct HarmonicOperator<T: Real> {
    nodal: MatrixFree<T>,
    numbering: Numbering,
    constrained: Vec<u32>,
    /// For each node of the space of degree 1, the number of its function here.
    pub linear: Vec<u32>,
    cell: CellBasis<T>,
    signs: Signs<T>,
    element: Element<T>,
    to_nodes: LineMatrix<T>,
    from_nodes: LineMatrix<T>,
}

impl<T: Real> HarmonicOperator<T> {
    /// `linear` is the space of degree 1 on the same mesh.
    pub fn new(nodal: MatrixFree<T>, linear: &Space) -> Result<Self, Error> {
        let space = nodal.space();
        let Numbers { numbering, table, constrained } = Numbers::new(&space.domain, space.degree(), Functions::Modal)?;
        let mut numbers = vec![0; linear.dofs()];
        for (cell, row) in table.chunks_exact(numbering.per_cell).enumerate() {
            let corners = linear.cell_dofs(cell).iter().zip(&row[space.nodes_per_cell()..]);
            corners.for_each(|(&node, &number)| numbers[node as usize] = number);
        }
        let cell = CellBasis::new(space.dim(), space.basis());
        Ok(Self {
            signs: Signs::new(space),
            element: Element::modal(space.dim(), space.basis(), &cell.lines),
            to_nodes: LineMatrix::new(&cell.lines, Symmetry::FromModes),
            from_nodes: LineMatrix::new(&cell.lines.transpose(), Symmetry::ToModes),
            linear: numbers,
            nodal,
            numbering,
            constrained,
            cell,
        })
    }

    /// Its memory in bytes, if a floating-point number takes `word` bytes.
    pub fn bytes(size: &LevelSize, word: f64) -> f64 {
        let gathered = size.nodes_per_cell() - size.power(size.degree - 1) + size.power(2);
        let signs = [0.0, 4.0, 24.0][size.dim - 1];
        MatrixFree::<T>::bytes(size, word) + size.cells * (4.0 * gathered + word * signs) + 4.0 * size.vertices
    }

    pub fn space(&self) -> &Space {
        self.nodal.space()
    }

    /// Sets `block` to the coefficients of the tensor products in some cells.
    fn read(&self, cells: Range<usize>, coefficients: &[T], block: &mut [Pack<T>]) {
        self.numbering.gather(cells.clone(), coefficients, block);
        self.signs.apply(cells.start, block);
        self.cell.extend(block);
    }

    /// The transpose of [`Self::read`]. `work` sets the entries for the tensor products in a block of cells.
    fn assemble(&self, onto: &mut [T], work: &CellWork<T>) {
        self.numbering.assemble(onto, 4, &|cells, values, mut scratch| {
            for (cells, block) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(self.numbering.per_cell)) {
                work(cells.clone(), block, scratch.lend());
                self.cell.collect(block);
                self.signs.apply(cells.start, block);
            }
        });
    }

    /// `field += T coefficients`.
    pub fn add_to_nodes(&self, coefficients: &[T], field: &mut [T]) {
        let nodes = self.element.nodes;
        self.space().numbering.add_continuous(field, 2, &|cells, values, mut scratch| {
            let block = scratch.take(self.numbering.per_cell);
            for (cells, values) in pieces(cells, T::LANES).zip(values.chunks_exact_mut(nodes)) {
                self.read(cells, coefficients, block);
                self.to_nodes.apply(1, &block[..nodes], values);
                self.element.strides().skip(1).for_each(|stride| self.to_nodes.apply_in_place(stride, values));
            }
        });
        self.space().clear_constrained(field);
    }

    /// `onto = Tᵀ field`.
    pub fn restrict(&self, field: &[T], onto: &mut [T]) {
        self.assemble(onto, &|cells, block, _| {
            let values = &mut block[..self.element.nodes];
            self.space().numbering.gather_owned(cells, field, values);
            self.element.strides().for_each(|stride| self.from_nodes.apply_in_place(stride, values));
        });
    }

    /// Additions and multiplications in T or its transpose.
    pub fn transfer_operations(&self) -> f64 {
        let Element { dim, n, nodes, .. } = self.element;
        ((self.cell.operations() + dim * nodes / n * self.to_nodes.operations()) * self.numbering.cell_count()) as f64
    }
}

impl<T: Real> Operator<T> for HarmonicOperator<T> {
    fn nodes(&self) -> usize {
        self.numbering.len()
    }

    /// The rows of constrained functions are not cleared. The inverse diagonal is zero there.
    fn apply(&self, x: &[T], y: &mut [T]) {
        self.assemble(y, &|cells, block, scratch| {
            self.read(cells.clone(), x, block);
            self.element.apply(self.nodal.coefficients(cells), None, &mut block[..self.element.nodes], scratch);
        });
    }

    /// That of the stand-in, since the true one would cost too much. It is zero for the functions of degree 1.
    fn inverse_diagonal(&self) -> Vec<T> {
        let mut diagonal = StandIn::new(&self.nodal).diagonal_in(&self.numbering, &self.cell.energies);
        vector::update::<T, T, 1, 0>([&mut diagonal], [], |[d], []| [T::ONE / d]);
        self.constrained.iter().chain(&self.linear).for_each(|&number| diagonal[number as usize] = T::ZERO);
        diagonal
    }

    fn operations(&self) -> f64 {
        self.nodal.operations() + (2 * self.cell.operations() * self.numbering.cell_count()) as f64
    }
}

/// An odd mode changes its sign where a cell sees an edge or a face reversed.
struct Signs<T: Real> {
    /// For each block of cells, a sign for each direction: each axis of each edge and face.
    by_block: Vec<Pack<T>>,
    directions: usize,
    /// Each entry of a block that is odd in a direction, with that direction.
    odd: Vec<[u16; 2]>,
}

impl<T: Real> Signs<T> {
    fn new(space: &Space) -> Self {
        let (mesh, dim, p) = (space.mesh(), space.dim(), space.degree());
        let along = |entity: Entity| (0..dim).filter(move |&axis| entity.0[axis] == 1).map(move |axis| (entity, axis));
        let directions: Vec<_> = Entity::all(dim).filter(|entity| entity.dim() < dim).flat_map(along).collect();
        let mut odd = Vec::new();
        for node in 0..space.nodes_per_cell() {
            let at = digits(node, p + 1);
            let own = at.map(|digit| usize::from(digit > 0) + usize::from(digit == p));
            let is_odd = |&(_, &(entity, axis)): &(u16, &(Entity, usize))| entity.0 == own && at[axis] > p / 2;
            odd.extend((0..).zip(&directions).filter(is_odd).map(|(direction, _)| [node as u16, direction]));
        }
        let mut by_block = vec![Pack::zero(); mesh.cell_count().div_ceil(T::LANES) * directions.len()];
        for (cells, signs) in pieces(0..mesh.cell_count(), T::LANES).zip(by_block.chunks_mut(directions.len().max(1))) {
            for lane in 0..T::LANES {
                let mut signs = signs.iter_mut();
                for axes in directions.chunk_by(|a, b| a.0.0 == b.0.0) {
                    let frame = axes[0].0.frame(mesh.cell(cell_in(&cells, lane)));
                    for (&(_, axis), sign) in axes.iter().zip(&mut signs) {
                        sign[lane] = if frame.is_reversed(axis) { -T::ONE } else { T::ONE };
                    }
                }
            }
        }
        Self { by_block, directions: directions.len(), odd }
    }

    /// For the block that starts at cell `first`.
    fn apply(&self, first: usize, block: &mut [Pack<T>]) {
        let signs = &self.by_block[first / T::LANES * self.directions..][..self.directions];
        vectorised!(simd => {
            let (block, signs) = (&mut *block, signs);
            for &[entry, direction] in &self.odd {
                let pack = &mut block[usize::from(entry)];
                pack.store(pack.load(simd) * signs[usize::from(direction)].load(simd));
            }
        });
    }
}
