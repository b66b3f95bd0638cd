// What the mesh view draws. src/wasm/picture.rs makes both kinds of picture.

import type { FieldPicture, MeshPicture } from "#wasm";

export type { FieldPicture, MeshPicture };

export type Point = [number, number, number];

/** Below this scaled Jacobian, an angle of 11.5° or 168.5°, a cell is marked as near folding. */
export const NEAR_FOLDING = 0.2;

export function cellCount(mesh: MeshPicture): number {
  return mesh.quality.length;
}

export function vertex(mesh: MeshPicture, index: number): Point {
  return [mesh.vertices[3 * index], mesh.vertices[3 * index + 1], mesh.vertices[3 * index + 2]];
}

/** In lexicographic order. */
export function corners(mesh: MeshPicture, cell: number): Point[] {
  const points: Point[] = [];
  for (let k = cell << mesh.dim; k < (cell + 1) << mesh.dim; k++) points.push(vertex(mesh, mesh.cells[k]));
  return points;
}

/** The point of a cell with these corners at reference coordinates in [0, 1]. */
export function place(points: Point[], u: number, v: number, w = 0): Point {
  const result: Point = [0, 0, 0];
  for (let corner = 0; corner < points.length; corner++) {
    const weight = (corner & 1 ? u : 1 - u) * (corner & 2 ? v : 1 - v) * (corner & 4 ? w : 1 - w);
    for (let k = 0; k < 3; k++) result[k] += weight * points[corner][k];
  }
  return result;
}

export interface Box {
  low: Point;
  high: Point;
}

export function boundingBox(mesh: MeshPicture): Box {
  const box: Box = { low: [Infinity, Infinity, Infinity], high: [-Infinity, -Infinity, -Infinity] };
  for (const index of mesh.cells) {
    for (let k = 0; k < 3; k++) {
      box.low[k] = Math.min(box.low[k], mesh.vertices[3 * index + k]);
      box.high[k] = Math.max(box.high[k], mesh.vertices[3 * index + k]);
    }
  }
  return box;
}

/** Whether a field was sampled on a mesh with this many cells. */
export function fits(field: FieldPicture | undefined, mesh: MeshPicture): field is FieldPicture {
  return field?.values.length === cellCount(mesh) * (field?.n ?? 0) ** mesh.dim;
}
