//! Unstructured meshes of quadrilaterals and hexahedra.
//!
//! A cell lists its corners lexicographically: bit `k` of a corner's number is its side along axis `k`.
//! Face `2k + s` is side `s` of axis `k`. Neighbours may meet in any orientation.

mod generate;
pub mod gmsh;
mod hierarchy;
mod plane;
mod shape;
pub(crate) mod topology;

use rustc_hash::FxHashMap;

use crate::Error;
pub use hierarchy::Hierarchy;
use plane::Plane;
use topology::Topology;

/// A position. In two dimensions the third coordinate is zero.
pub type Point = [f64; 3];

/// A named set of cells.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub name: String,
    pub cells: Vec<usize>,
}

/// A named part of the boundary, as pairs of a cell and one of its faces.
#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub name: String,
    pub faces: Vec<(usize, usize)>,
}

/// A conforming mesh of multilinear quadrilaterals or hexahedra, all positively oriented.
#[derive(Clone, Debug)]
pub struct Mesh {
    dim: usize,
    vertices: Vec<Point>,
    cells: Vec<u32>,
    pub(crate) topology: Topology,
    plane: Plane,
    pub(crate) regions: Vec<Region>,
    pub(crate) boundaries: Vec<Boundary>,
}

impl Mesh {
    /// A mesh from `2^dim` vertex numbers a cell, in lexicographic order: (0,0), (1,0), (0,1), (1,1) and so on.
    /// Mirrored cells are turned round; folded or overlapping cells, and faces shared by three cells, are refused.
    pub fn new(dim: usize, vertices: Vec<Point>, mut cells: Vec<u32>) -> Result<Self, Error> {
        check_input(dim, &vertices, &cells).map_err(Error::Mesh)?;
        for cell in cells.chunks_exact_mut(1 << dim) {
            if shape::orientation(dim, &vertices, cell) < 0.0 {
                cell.chunks_exact_mut(2).for_each(|edge| edge.swap(0, 1));
            }
        }
        let mesh = Self::connect(dim, vertices, cells)?;
        mesh.check_unfolded()?;
        mesh.check_untwisted()?;
        mesh.check_overlap()?;
        Ok(mesh)
    }

    fn connect(dim: usize, vertices: Vec<Point>, cells: Vec<u32>) -> Result<Self, Error> {
        let topology = Topology::new(dim, &vertices, &cells)?;
        Ok(Self { dim, vertices, cells, topology, plane: Plane::XY, regions: Vec::new(), boundaries: Vec::new() })
    }

    /// 2 or 3.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The positions of the vertices. A 2D mesh from a file is turned into the plane z = 0.
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.cells.len() >> self.dim
    }

    /// The vertices of a cell, in lexicographic order.
    pub fn cell(&self, cell: usize) -> &[u32] {
        &self.cells[cell << self.dim..][..1 << self.dim]
    }

    /// Names a set of cells, so that it can have its own coefficient. A name that exists is extended.
    pub fn add_region(&mut self, name: &str, cells: Vec<usize>) -> Result<(), Error> {
        if let Some(cell) = cells.iter().find(|&&cell| cell >= self.cell_count()) {
            return Err(Error::Mesh(format!("region {name:?} has cell {cell}, of only {} cells", self.cell_count())));
        }
        match self.regions.iter_mut().find(|region| region.name == name) {
            Some(region) => region.cells.extend(cells),
            None => self.regions.push(Region { name: name.to_owned(), cells }),
        }
        Ok(())
    }

    /// Names a part of the boundary, so that it can be left without flux. A name that exists is extended.
    /// Each face is given by its vertices in any order. Returns how many of them are not on the boundary.
    pub fn add_boundary<F: AsRef<[u32]>>(&mut self, name: &str, faces: impl IntoIterator<Item = F>) -> usize {
        self.add_boundaries([(name, faces)])
    }

    /// As [`Self::add_boundary`] for many names, in one pass over the mesh.
    pub(crate) fn add_boundaries<'a, F: AsRef<[u32]>>(
        &mut self,
        groups: impl IntoIterator<Item = (&'a str, impl IntoIterator<Item = F>)>,
    ) -> usize {
        let sorted = |mut vertices: Vec<u32>| {
            vertices.sort_unstable();
            vertices
        };
        let by_vertices: FxHashMap<_, _> = (self.boundary_faces())
            .map(|(cell, face)| (sorted(self.face_vertices(cell, face).collect()), (cell, face)))
            .collect();
        let mut missed = 0;
        for (name, faces) in groups {
            let found = faces.into_iter().map(|face| by_vertices.get(&sorted(face.as_ref().to_vec())));
            let faces: Vec<_> =
                found.inspect(|face| missed += usize::from(face.is_none())).flatten().copied().collect();
            match self.boundaries.iter_mut().find(|boundary| boundary.name == name) {
                Some(boundary) => boundary.faces.extend(faces),
                None if faces.is_empty() => {}
                None => self.boundaries.push(Boundary { name: name.to_owned(), faces }),
            }
        }
        missed
    }

    /// The names of the regions.
    pub fn region_names(&self) -> impl Iterator<Item = &str> {
        self.regions.iter().map(|region| region.name.as_str())
    }

    /// The names of the parts of the boundary.
    pub fn boundary_names(&self) -> impl Iterator<Item = &str> {
        self.boundaries.iter().map(|boundary| boundary.name.as_str())
    }

    /// Every face with only one cell, as that cell and the face's number in it.
    pub(crate) fn boundary_faces(&self) -> impl Iterator<Item = (usize, usize)> {
        let faces = (0..self.cell_count()).flat_map(|cell| (0..2 * self.dim).map(move |face| (cell, face)));
        faces.filter(|&(cell, face)| self.topology.is_boundary_face(cell, face))
    }

    pub(crate) fn face_vertices(&self, cell: usize, face: usize) -> impl Iterator<Item = u32> {
        let corners = self.cell(cell).iter().enumerate();
        corners.filter(move |(corner, _)| corner >> (face / 2) & 1 == face % 2).map(|(_, &vertex)| vertex)
    }
}

fn check_input(dim: usize, vertices: &[Point], cells: &[u32]) -> Result<(), String> {
    if !(2..=3).contains(&dim) {
        return Err(format!("a mesh has 2 or 3 dimensions, not {dim}"));
    }
    if cells.is_empty() || !cells.len().is_multiple_of(1 << dim) {
        return Err(format!("{} vertex numbers do not make one or more cells of {}", cells.len(), 1 << dim));
    }
    for (index, cell) in cells.chunks_exact(1 << dim).enumerate() {
        for (corner, &vertex) in cell.iter().enumerate() {
            let Some(x) = vertices.get(vertex as usize) else {
                return Err(format!("cell {index} uses vertex {vertex}, of only {} vertices", vertices.len()));
            };
            if !x.iter().all(|v| v.is_finite()) {
                return Err(format!("vertex {vertex} is at {x:?}, which is not finite"));
            }
            if dim == 2 && x[2] != 0.0 {
                return Err(format!("vertex {vertex} is at {x:?}, but a 2D mesh must lie in the plane z = 0"));
            }
            if cell[..corner].contains(&vertex) {
                return Err(format!("cell {index} is collapsed: it uses vertex {vertex} twice"));
            }
        }
    }
    Ok(())
}
