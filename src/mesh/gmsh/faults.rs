//! Faults that no single cell shows, and a picture of the place.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::Error;
use crate::mesh::shape::{centre, difference, length};
use crate::mesh::topology::Entity;
use crate::mesh::{Mesh, Point};

/// Why a file was refused.
#[derive(Debug)]
pub(crate) struct Refusal {
    /// The cause, in words.
    pub error: Error,
    /// The place, if a cell is at fault.
    #[cfg_attr(not(feature = "wasm"), allow(dead_code, reason = "only the page draws it"))]
    pub sketch: Option<Sketch>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, sketch: None }
    }
}

/// The cells near a fault, each as its corners in lexicographic order.
#[derive(Debug, Serialize)]
pub(crate) struct Sketch {
    /// The corner or face where it goes wrong.
    pub at: Point,
    /// The cells at fault.
    pub faulty: Vec<Vec<Point>>,
    /// The nearest others.
    pub around: Vec<Vec<Point>>,
}

impl Sketch {
    pub(super) fn new(
        dim: usize,
        vertices: &[Point],
        cells: &[u32],
        at: Point,
        is_faulty: impl Fn(usize) -> bool,
    ) -> Self {
        let cell = |index: usize| &cells[index << dim..][..1 << dim];
        let corners = |index| cell(index).iter().map(|&vertex| vertices[vertex as usize]).collect();
        let (faulty, others): (Vec<_>, Vec<_>) = (0..cells.len() >> dim).partition(|&index| is_faulty(index));
        // More lines than this hide the fault, sooner in three dimensions.
        let shown = if dim == 2 { 60 } else { 8 };
        let mut others: Vec<_> =
            others.into_iter().map(|index| (length(difference(centre(vertices, cell(index)), at)), index)).collect();
        if others.len() > shown {
            others.select_nth_unstable_by(shown, |a, b| a.0.total_cmp(&b.0));
        }
        let around = others.into_iter().take(shown).map(|(_, index)| corners(index)).collect();
        Self { at, faulty: faulty.into_iter().map(corners).collect(), around }
    }
}

/// Two cells on the same side of the face they share, and the middle of that face.
///
/// One of them is wholly inverted, which on its own looks like a mirrored cell.
pub(super) fn overlap(mesh: &Mesh) -> Option<([usize; 2], Point)> {
    let mut first_seen = vec![None; mesh.topology.entity_count];
    for cell in 0..mesh.cell_count() {
        for face in 0..2 * mesh.dim {
            // Whether the axes that both cells give the face, and then the way into this cell, are left-handed.
            let entity = Entity::face(mesh.dim, face);
            let frame = entity.frame(mesh.cell(cell));
            let swaps = frame.axes().iter().filter(|&&axis| axis > face / 2).count()
                + usize::from(matches!(frame.axes(), [first, second] if first > second));
            let side = (swaps + frame.origin.count_ones() as usize) % 2 == 1;
            match first_seen[mesh.topology.number(cell, entity)].replace((cell as u32, side)) {
                Some((other, other_side)) if other_side == side => {
                    return Some(([other as usize, cell], face_centre(mesh, cell, face)));
                }
                _ => {}
            }
        }
    }
    None
}

/// A point where the boundary touches itself: a doubled node, or a hanging one in the middle of a face.
pub(super) fn seam(mesh: &Mesh) -> Option<Point> {
    let grain = 1e-4 * mesh.shortest_edges().into_iter().fold(f64::INFINITY, f64::min);
    let on_boundary = mesh.topology.closure(mesh.dim, mesh.boundary_faces());
    let corners = mesh.vertices.iter().zip(on_boundary).filter(|&(_, on)| on).map(|(&point, _)| point);
    let centres = mesh.boundary_faces().map(|(cell, face)| face_centre(mesh, cell, face));
    let mut taken = FxHashSet::default();
    corners.chain(centres).find(|point| !taken.insert(point.map(|v| ((v / grain).round() + 0.0).to_bits())))
}

fn face_centre(mesh: &Mesh, cell: usize, face: usize) -> Point {
    mesh.among_vertices(cell, Entity::face(mesh.dim, face).0.map(|digit| digit as f64 / 2.0))
}
