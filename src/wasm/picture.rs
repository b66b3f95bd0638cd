//! Meshes and fields in the form that the page's mesh view draws.

use js_sys::{Float32Array, Float64Array, Uint32Array};
use wasm_bindgen::prelude::*;

use super::object;
use crate::{Hierarchy, Mesh, Space, output::evenly_spaced};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface MeshPicture {
  dim: 2 | 3;
  /** Its level. Cell `c` lies in cell `c >> (dim * (levels - 1))` of level 1. */
  levels: number;
  /** x, y and z of each vertex. */
  vertices: Float64Array;
  /** The `2^dim` vertices of each cell, in lexicographic order. */
  cells: Uint32Array;
  /** The least scaled Jacobian of each cell. */
  quality: Float32Array;
  /** The nodes along one edge, in [0, 1]. */
  nodes: Float64Array;
}
/** Values on `n` evenly spaced points a direction, cell after cell, with x running fastest. */
export interface FieldPicture { n: number; values: Float64Array }
"#;

/// A finer mesh is shown by a coarser level: its cells would be a few pixels wide.
const CELLS: usize = 20_000;
/// A mesh with no coarser level is drawn, slowly, up to this size.
const MOST_CELLS: usize = 250_000;
/// About this many values make a field, where the cells are few enough.
const SAMPLES: usize = 140_000;

/// A `MeshPicture` of a mesh on `level`, from 1.
pub(super) fn mesh(mesh: &Mesh, level: usize, nodes: &[f64]) -> JsValue {
    let cells: Vec<u32> = (0..mesh.cell_count()).flat_map(|cell| mesh.cell(cell)).copied().collect();
    let quality: Vec<f32> = (0..mesh.cell_count()).map(|cell| mesh.quality(cell) as f32).collect();
    object(&[
        ("dim", mesh.dim().into()),
        ("levels", level.into()),
        ("vertices", Float64Array::from(mesh.vertices().as_flattened()).into()),
        ("cells", Uint32Array::from(&cells[..]).into()),
        ("quality", Float32Array::from(&quality[..]).into()),
        ("nodes", Float64Array::from(nodes).into()),
    ])
}

/// A `MeshPicture` of the finest level that can be drawn, if any can.
pub(super) fn finest_mesh(hierarchy: &Hierarchy, nodes: &[f64]) -> JsValue {
    let finest = hierarchy.finest();
    let level = hierarchy.levels().len() - hidden_levels(finest.dim(), finest.cell_count(), hierarchy.levels().len());
    match &hierarchy.levels()[level - 1] {
        shown if shown.cell_count() > MOST_CELLS => JsValue::UNDEFINED,
        shown => mesh(shown, level, if level == hierarchy.levels().len() { nodes } else { &[] }),
    }
}

fn hidden_levels(dim: usize, cells: usize, levels: usize) -> usize {
    (0..levels - 1).take_while(|hidden| cells >> (dim * hidden) > CELLS).count()
}

/// A `FieldPicture` of `u`. It fits [`finest_mesh`] for a space on the last of `levels`, and [`mesh`] if that is 1.
pub(super) fn field(space: &Space, u: &[f64], levels: usize) -> JsValue {
    let (dim, cells) = (space.mesh().dim(), space.mesh().cell_count());
    let hidden = hidden_levels(dim, cells, levels);
    let room = ((SAMPLES / cells) as f64).powf(1.0 / dim as f64) as usize;
    // Curved contours need several points a cell even at degree 1.
    let n = if hidden > 0 { 2 } else { room.clamp(2, 24 + 6 * space.degree()) };
    let mut values = space.sample(u, &evenly_spaced(n));
    if hidden > 0 {
        // Corner k of a cell is corner k of its child k, and so on down.
        let descendant = |cell: usize, corner: usize| (0..=hidden).fold(cell, |cell, _| cell << dim | corner);
        let corners = (0..cells >> (dim * hidden)).flat_map(|cell| (0..1 << dim).map(move |corner| (cell, corner)));
        values = corners.map(|(cell, corner)| values[descendant(cell, corner)]).collect();
    }
    object(&[("n", n.into()), ("values", Float64Array::from(&values[..]).into())])
}
