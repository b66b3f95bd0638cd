// Finds what can be seen of a hexahedral mesh that is cut by a plane or pulled apart, as triangles and lines.

import { normaliser } from "./colours.ts";
import { boundingBox, cellCount, corners, NEAR_FOLDING, type Point, place } from "./picture.ts";
import type { Scene } from "./scene.ts";

/** Flat lists of coordinates, in a frame where the whole mesh is about 1 wide and centred on the origin. */
export interface Surface {
  /** Each corner of a triangle is x, y, z and the field in [0, 1]. */
  skin: number[];
  /** The same for the cut. */
  section: number[];
  edges: number[];
  sectionEdges: number[];
  foldingEdges: number[];
  hatching: number[];
  nodes: number[];
  /** What lies above this height is cut away. */
  height: number;
  /** The height of the middle of what is left. */
  middle: number;
}

const MOST_NODES = 40_000;
/** Beyond this many cells, the mesh comes apart in the cells of a coarser level. */
const MOST_PIECES = 256;

/** The corners of each of the six faces, in lexicographic order. */
const FACES = [0, 1, 2].flatMap((axis) =>
  [0, 1].map((side) => [0, 1, 2, 3, 4, 5, 6, 7].filter((corner) => ((corner >> axis) & 1) === side)),
);
const EDGES = [1, 2, 4].flatMap((bit) => [0, 1, 2, 3, 4, 5, 6, 7].filter((c) => !(c & bit)).map((c) => [c, c | bit]));
const TETRAHEDRA = [1, 2, 4].flatMap((a) => [1, 2, 4].filter((b) => b !== a).map((b) => [0, a, a | b, 7]));

/** `cut` and `explode` go from 0 to 1. */
export function visibleSurface(scene: Scene, cut: number, explode: number): Surface {
  const { mesh, field } = scene;
  // Faces are warped, so even a bare mesh needs points inside them.
  const n = field?.n ?? (cellCount(mesh) < 100 ? 9 : 2);
  const normalise = normaliser(scene.range, scene.palette);
  const { cells, pieceOf } = arrange(scene, explode);
  const heights = cells.map((points) => points.map((point) => point[2]));
  const top = heights.reduce((most, zs) => Math.max(most, ...zs), -Infinity);
  const bottom = heights.reduce((least, zs) => Math.min(least, ...zs), Infinity);
  // A hair below, so that a cut along faces shows the cells under it.
  const height = cut > 0 ? top - cut * (top - bottom) - 1e-5 : top + 1;
  const surface: Surface = {
    skin: [],
    section: [],
    edges: [],
    sectionEdges: [],
    foldingEdges: [],
    hatching: [],
    nodes: [],
    height,
    middle: (bottom + Math.min(top, height)) / 2,
  };

  // A face is hidden if a second cell of the same piece has it too.
  const faceKey = (cell: number, face: number[]) => {
    const [a, b, c] = face.map((corner) => mesh.cells[8 * cell + corner]).sort((x, y) => x - y);
    return `${pieceOf(cell)} ${a} ${b} ${c}`;
  };
  const exposed = new Map<string, [number, number[]]>();
  for (let cell = 0; cell < cells.length; cell++) {
    for (const face of FACES) {
      const key = faceKey(cell, face);
      if (!exposed.delete(key)) exposed.set(key, [cell, face]);
    }
  }

  const sample = (cell: number, index: number) => {
    const along = (stride: number) => (Math.floor(index / stride) % n) / (n - 1);
    const point = place(cells[cell], along(1), along(n), along(n * n));
    return [point[0], point[1], point[2], field ? normalise(field.values[cell * n ** 3 + index]) : 0];
  };
  const offset = (corner: number) => (corner & 1) + n * ((corner >> 1) & 1) + n * n * (corner >> 2);
  const dotted = scene.nodes && exposed.size * mesh.nodes.length ** 2 < MOST_NODES && cells.length < 100;

  for (const [cell, face] of exposed.values()) {
    if (Math.min(...heights[cell]) > height) continue;
    const [origin, du, dv] = [(n - 1) * offset(face[0]), offset(face[1] - face[0]), offset(face[2] - face[0])];
    const lattice = Array.from({ length: n * n }, (_, k) =>
      sample(cell, origin + (k % n) * du + Math.floor(k / n) * dv),
    );
    for (let k = 0; k < n * (n - 1); k++) {
      if (k % n < n - 1) for (const step of [0, 1, n + 1, 0, n + 1, n]) append(surface.skin, lattice[k + step]);
    }
    const points = face.map((corner) => cells[cell][corner]);
    for (const corner of [0, 1, 1, 3, 3, 2, 2, 0]) surface.edges.push(...points[corner]);
    if (scene.hatched?.(cell)) hatch(surface.hatching, points, Math.ceil(16 / Math.cbrt(cells.length)));
    if (dotted) for (const v of mesh.nodes) for (const u of mesh.nodes) surface.nodes.push(...place(points, u, v));
  }

  cells.forEach((points, cell) => {
    if (mesh.quality[cell] < NEAR_FOLDING)
      surface.foldingEdges.push(...EDGES.flat().flatMap((corner) => points[corner]));
    if (Math.min(...heights[cell]) > height || Math.max(...heights[cell]) <= height) return;
    const above = aboveLattice(heights[cell], n, height);
    const steps = [0, 1, 2, 3, 4, 5, 6, 7].map(offset);
    for (let index = 0; index < n * n * (n - 1); index++) {
      let count = 0;
      for (let corner = 0; corner < 8; corner++) count += above[index + steps[corner]] ?? 0;
      if (count % 8 === 0) continue;
      const at = [index % n, Math.floor(index / n) % n, Math.floor(index / n / n)];
      if (at.includes(n - 1)) continue;
      const cube = steps.map((step) => sample(cell, index + step));
      const pick = (chosen: number[]) => chosen.map((corner) => cube[corner]);
      for (const tetrahedron of TETRAHEDRA) slice(surface.section, pick(tetrahedron), height);
      FACES.forEach((face, side) => {
        if (at[side >> 1] !== (side & 1) * (n - 2)) return;
        const around = pick([face[0], face[1], face[3], face[2]]);
        around.forEach((from, k) => {
          const to = around[(k + 1) % 4];
          if (from[2] > height !== to[2] > height) surface.sectionEdges.push(...crossing(from, to, height).slice(0, 3));
        });
      });
    }
  });
  return surface;
}

/** The corners of every cell, scaled to the common frame, with each piece moved away from the centre. */
function arrange({ mesh }: Scene, explode: number) {
  const { low, high } = boundingBox(mesh);
  const size = Math.max(...high.map((end, k) => end - low[k])) * (1 + 0.5 * explode);
  let shift = 0;
  while (shift < 3 * (mesh.levels - 1) && cellCount(mesh) >> shift > MOST_PIECES) shift += 3;
  const pieceOf = (cell: number) => (explode > 0 ? cell >> shift : 0);

  const cells = Array.from(mesh.quality, (_, cell) =>
    corners(mesh, cell).map((point) => point.map((x, k) => (x - (low[k] + high[k]) / 2) / size) as Point),
  );
  const centres: number[][] = [];
  cells.forEach((points, cell) => {
    const centre = place(points, 0.5, 0.5, 0.5);
    centres[cell >> shift] = centre.map((x, k) => (centres[cell >> shift]?.[k] ?? 0) + x / 2 ** shift);
  });
  cells.forEach((points, cell) => {
    for (const point of points) for (let k = 0; k < 3; k++) point[k] += 1.2 * explode * centres[cell >> shift][k];
  });
  return { cells, pieceOf };
}

/** Whether each point of a cell's lattice lies above a height. `z` holds the heights of the corners. */
function aboveLattice(z: number[], n: number, height: number): Uint8Array {
  const mix = (from: number, to: number, step: number) => from + ((to - from) * step) / (n - 1);
  const above = new Uint8Array(n ** 3);
  for (let row = 0; row < n * n; row++) {
    const [j, k] = [row % n, Math.floor(row / n)];
    const [start, end] = [0, 1].map((side) => mix(mix(z[side], z[side + 2], j), mix(z[side + 4], z[side + 6], j), k));
    for (let i = 0; i < n; i++) above[row * n + i] = Number(mix(start, end, i) > height);
  }
  return above;
}

/** Several times faster than `push(...corner)`. */
function append(triangles: number[], corner: number[]) {
  triangles.push(corner[0], corner[1], corner[2], corner[3]);
}

/** The point where a segment passes a height. */
function crossing(from: number[], to: number[], height: number): number[] {
  const t = (height - from[2]) / (to[2] - from[2]);
  return from.map((value, k) => value + t * (to[k] - value));
}

/** Adds the triangle or the two in which a plane meets a tetrahedron. */
function slice(triangles: number[], points: number[][], height: number) {
  const polygon: number[][] = [];
  for (const from of points) {
    for (const to of points) if (from[2] > height && to[2] <= height) polygon.push(crossing(from, to, height));
  }
  for (let first = 0; first + 3 <= polygon.length; first++) {
    for (let k = first; k < first + 3; k++) append(triangles, polygon[k]);
  }
}

/** Adds diagonal lines across a face, in short pieces that follow its warp. */
function hatch(lines: number[], face: Point[], count: number) {
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      lines.push(...place(face, i / count, j / count), ...place(face, (i + 1) / count, (j + 1) / count));
    }
  }
}
