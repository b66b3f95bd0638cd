//! The numbering of the nodes.

use std::{ops::Range, sync::Arc};

use super::split::Split;
use crate::{Error, Mesh, mesh::topology::Entity, simd::Real, vector};

/// A mesh with its boundary conditions.
pub(crate) struct Domain {
    pub mesh: Mesh,
    /// Whether each vertex, edge and face lies on the Dirichlet boundary.
    pub fixed: Vec<bool>,
}

impl Domain {
    /// The nodes that a space of this degree would have, and how many of them would be unknowns.
    pub fn count_nodes(&self, degree: usize) -> (usize, usize) {
        let inside: Vec<usize> = Entity::all(self.mesh.dim()).map(|e| (degree - 1).pow(e.dim() as u32)).collect();
        let mut nodes = vec![0; self.fixed.len()];
        for cell in 0..self.mesh.cell_count() {
            let numbers = self.mesh.topology.entities(cell);
            numbers.iter().zip(&inside).for_each(|(&number, &count)| nodes[number as usize] = count as u16);
        }
        let sum = |all: bool| {
            nodes.iter().zip(&self.fixed).map(|(&count, &fixed)| usize::from(count) * usize::from(all || !fixed)).sum()
        };
        (sum(true), sum(false))
    }
}

/// Continuous elements of one degree on a mesh. A *field* in it is a slice with a value for each node, those on the
/// boundary included.
pub struct Space {
    pub(crate) domain: Arc<Domain>,
    degree: usize,
    /// The numbers of each cell's nodes.
    table: Vec<u32>,
    /// A node is numbered by the first cell that has it, which *owns* it. This is each cell's first number.
    starts: Vec<u32>,
    /// The nodes on the Dirichlet boundary, ascending.
    constrained: Vec<u32>,
    pub(crate) split: Split,
}

impl Space {
    pub(crate) fn new(domain: Arc<Domain>, degree: usize) -> Result<Self, Error> {
        let mesh = &domain.mesh;
        let (n, inner) = (degree + 1, degree - 1);
        let nodes = n.pow(mesh.dim() as u32);
        if mesh.cell_count() as f64 * nodes as f64 > f64::from(u32::MAX) {
            let cells = mesh.cell_count();
            return Err(Error::Input(format!("{cells} cells of degree {degree} have more nodes than can be numbered")));
        }
        let entities: Vec<Entity> = Entity::all(mesh.dim()).filter(|e| inner > 0 || e.dim() == 0).collect();
        let mut first = vec![u32::MAX; mesh.topology.entity_count];
        let (mut table, mut starts, mut constrained) = (vec![0; mesh.cell_count() * nodes], vec![0], Vec::new());
        let mut count = 0;
        for (cell, row) in table.chunks_exact_mut(nodes).enumerate() {
            for &entity in &entities {
                let number = mesh.topology.number(cell, entity);
                if first[number] == u32::MAX {
                    first[number] = count;
                    count += inner.pow(entity.dim() as u32) as u32;
                    if domain.fixed[number] {
                        constrained.extend(first[number]..count);
                    }
                }
                number_entity(row, n, entity, mesh.cell(cell), first[number]);
            }
            starts.push(count);
        }
        Ok(Self { split: Split::new(mesh.dim(), degree, &table), domain, degree, table, starts, constrained })
    }

    /// The mesh.
    #[inline]
    pub fn mesh(&self) -> &Mesh {
        &self.domain.mesh
    }

    /// The polynomial degree along each axis.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The number of nodes, with those on the boundary.
    pub fn dofs(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    /// The numbers of a cell's nodes, which lie on a Gauss–Lobatto lattice with its first axis fastest.
    #[inline]
    pub fn cell_dofs(&self, cell: usize) -> &[u32] {
        let nodes = self.nodes_per_cell();
        &self.table[cell * nodes..][..nodes]
    }

    /// The nodes whose values the Dirichlet condition gives, ascending.
    pub fn constrained_dofs(&self) -> &[u32] {
        &self.constrained
    }

    #[inline]
    pub(crate) fn dim(&self) -> usize {
        self.mesh().dim()
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.dofs() - self.constrained.len()
    }

    #[inline]
    pub(crate) fn nodes_per_cell(&self) -> usize {
        let n = self.degree + 1;
        n * n * if self.dim() == 3 { n } else { 1 }
    }

    /// The first node that this cell or a later one owns.
    #[inline]
    pub(crate) fn first_owned(&self, cell: usize) -> usize {
        self.starts[cell] as usize
    }

    /// The nodes that consecutive cells own.
    #[inline]
    pub(crate) fn owned(&self, cells: Range<usize>) -> Range<usize> {
        self.first_owned(cells.start)..self.first_owned(cells.end)
    }

    pub(crate) fn zeros<T: Real>(&self) -> Vec<T> {
        vector::zeros(self.dofs())
    }

    pub(crate) fn clear_constrained<T: Real>(&self, field: &mut [T]) {
        self.constrained.iter().for_each(|&dof| field[dof as usize] = T::ZERO);
    }
}

/// Numbers the nodes inside one entity from `first` on, in the order on which all the cells round it agree.
fn number_entity(row: &mut [u32], n: usize, entity: Entity, cell: &[u32], first: u32) {
    let strides = [1, n as isize, (n * n) as isize];
    let mut start: isize = (0..3).map(|k| [0, 1, n as isize - 1][entity.0[k]] * strides[k]).sum();
    let (mut steps, mut counts) = ([0; 3], [1; 3]);
    if 1 << entity.dim() == cell.len() {
        // No other cell sees the interior, so it keeps the cell's own order, which reads fastest.
        steps = strides;
        counts[..entity.dim()].fill(n as isize - 2);
    } else if entity.dim() > 0 {
        let frame = entity.frame(cell);
        for (k, &axis) in frame.axes().iter().enumerate() {
            let backwards = frame.origin >> axis & 1 == 1;
            start += if backwards { (n as isize - 3) * strides[axis] } else { 0 };
            (steps[k], counts[k]) = (if backwards { -strides[axis] } else { strides[axis] }, n as isize - 2);
        }
    }
    let mut number = first;
    for k in 0..counts[2] {
        for j in 0..counts[1] {
            for i in 0..counts[0] {
                row[(start + i * steps[0] + j * steps[1] + k * steps[2]) as usize] = number;
                number += 1;
            }
        }
    }
}
