// Draws a planar mesh on a canvas: the field, then the marked cells, the edges and the nodes.

import { LINES } from "./colours.ts";
import {
  type Box,
  faceOfShape,
  type MeshPicture,
  NEAR_FOLDING,
  type Point,
  partsOf,
  placeInShape,
  shape,
  shapeSize,
} from "./picture.ts";
import { paintField } from "./raster.ts";
import type { Scene } from "./scene.ts";

/** Between the mesh's coordinates and CSS pixels. */
interface Projection {
  toScreen(point: Point): [number, number];
  toMesh(x: number, y: number): Point;
}

export function projection({ low, high }: Box, width: number, height: number, margin: number): Projection {
  const scale = Math.min((width - 2 * margin) / (high[0] - low[0]), (height - 2 * margin) / (high[1] - low[1]));
  const [x0, y0] = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
  return {
    toScreen: (point) => [width / 2 + scale * (point[0] - x0), height / 2 - scale * (point[1] - y0)],
    toMesh: (x, y) => [x0 + (x - width / 2) / scale, y0 - (y - height / 2) / scale, 0],
  };
}

/** The corners of a quadrilateral in the order of its outline. */
const AROUND = [0, 1, 3, 2];

/** The face between each of those corners and the next. */
const FACES_AROUND = [2, 1, 3, 0];

/** The edges that only one cell has, each as the cell and its face. */
function boundary(mesh: MeshPicture): [cell: number, face: number][] {
  const count = mesh.vertices.length / 3;
  const edges = new Map<number, number>();
  for (let first = 0; first < mesh.cells.length; first += 4) {
    for (let k = 0; k < 4; k++) {
      const from = mesh.cells[first + AROUND[k]];
      const to = mesh.cells[first + AROUND[(k + 1) % 4]];
      // A neighbour runs along the shared edge the other way.
      if (!edges.delete(to * count + from)) edges.set(from * count + to, first + FACES_AROUND[k]);
    }
  }
  return Array.from(edges.values(), (edge) => [edge >> 2, edge & 3]);
}

/** A path round each of these cells, or along its face where one is given. */
function trace(mesh: MeshPicture, parts: [cell: number, face?: number][], view: Projection): Path2D {
  const n = shapeSize(mesh);
  const indices = Array.from({ length: n * n }, (_, k) => k);
  const faces = [0, 1, 2, 3].map((face) => faceOfShape(indices, n, face));
  // It returns to its start, since closePath takes time in proportion to the length of the path.
  const around = [...new Set([...faces[2], ...faces[1], ...faces[3].toReversed(), ...faces[0].toReversed()]), 0];
  const path = new Path2D();
  for (const [cell, face] of parts) {
    const lattice = shape(mesh, cell);
    const route = face === undefined ? around : faces[face];
    for (let k = 0; k < route.length; k++) {
      const at = view.toScreen(lattice[route[k]]);
      if (k === 0) path.moveTo(at[0], at[1]);
      else path.lineTo(at[0], at[1]);
    }
  }
  return path;
}

/** Nodes closer together than this many pixels, on average, are not drawn. */
const NODE_SPACING = 7;

export function drawFlat(context: CanvasRenderingContext2D, scene: Scene, view: Projection, density: number) {
  const { mesh, field, palette, range } = scene;
  const { width, height } = context.canvas;
  context.resetTransform();
  if (field) {
    const project = (point: Point) => {
      const at = view.toScreen(point);
      return [at[0] * density, at[1] * density];
    };
    context.putImageData(paintField(context.canvas, mesh, field, palette, range, project), 0, 0);
  } else context.clearRect(0, 0, width, height);
  context.scale(density, density);
  context.lineJoin = "round";

  const cells = Array.from(mesh.quality.keys());
  const outline = (chosen: number[]) =>
    trace(
      mesh,
      chosen.map((cell) => [cell]),
      view,
    );
  const line = field ? LINES[palette] : LINES.bare;
  const cellSize = Math.min(width, height) / density / Math.sqrt(cells.length);
  const stroke = (path: Path2D, colour: string, weight: number, alpha = 1) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: weight, globalAlpha: alpha });
    context.stroke(path);
    context.globalAlpha = 1;
  };

  const hatched = cells.filter((cell) => scene.hatched?.(cell));
  if (hatched.length > 0) {
    const hatching = new Path2D();
    for (let x = 0; x < (width + height) / density; x += 9) {
      hatching.moveTo(x, 0);
      hatching.lineTo(0, x);
    }
    context.save();
    context.clip(outline(hatched));
    stroke(hatching, line, 1, 0.45);
    context.restore();
  }

  if (cellSize > 2.5)
    stroke(
      outline(cells),
      line,
      Math.min(1.4, 0.4 + cellSize / 90),
      (scene.edges ?? 1) * Math.min(0.9, 0.1 + cellSize / 45),
    );

  const spacing = cellSize / (mesh.nodes.length - 1);
  if (scene.nodes && spacing > NODE_SPACING) {
    const radius = Math.min(2.4, 0.5 + spacing / 22);
    Object.assign(context, { fillStyle: line, globalAlpha: 0.8 });
    for (const cell of cells) {
      const lattice = shape(mesh, cell);
      context.beginPath();
      for (const v of mesh.nodes) {
        for (const u of mesh.nodes) {
          const [x, y] = view.toScreen(placeInShape(lattice, shapeSize(mesh), u, v));
          context.moveTo(x, y);
          context.arc(x, y, radius, 0, 2 * Math.PI);
        }
      }
      context.fill();
    }
    context.globalAlpha = 1;
  }
  // Without a dark outline, the white lines and nodes would make the edge look ragged on a light page.
  if (field) stroke(trace(mesh, boundary(mesh), view), LINES.boundary, 1.2);
  const folding = cells.filter((cell) => mesh.quality[cell] < NEAR_FOLDING);
  stroke(outline(folding), LINES.folding, Math.min(3, 0.6 + cellSize / 25));
  if (scene.lit) {
    const path = trace(mesh, partsOf(mesh, scene.lit), view);
    context.lineCap = "round";
    if (scene.lit.faces) {
      stroke(path, "#fff", 7);
      stroke(path, LINES.lit, 4.5);
    } else {
      context.fillStyle = `${LINES.lit}90`;
      context.fill(path);
    }
  }
  for (const probe of scene.probes ?? []) {
    const ring = new Path2D();
    ring.arc(...view.toScreen(probe), 4.5, 0, 2 * Math.PI);
    stroke(ring, "#fff", 4.5);
    stroke(ring, LINES.lit, 2.2);
  }
  scene.overlay?.(context, view.toScreen);
}
