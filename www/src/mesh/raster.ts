// Paints a field on a planar mesh, pixel by pixel. A page can hold any number of these, which WebGL would not allow.
// The loops here run for every pixel while a slider moves, so they allocate nothing.

import { COLOUR_MAPS, type Palette, type Range, SHADES } from "./colours.ts";
import { cellCount, type FieldPicture, type MeshPicture, type Point, shape, shapeSize } from "./picture.ts";

/** Contour lines split the range into this many bands. An odd number keeps them off zero, where noise would draw one. */
const BANDS = 13;
const CONTOUR_DARKNESS = 0.26;

/** The field at a pixel is a whole number, its level, with so many steps in a band. It is a power of two. */
const STEPS = 4096;
const TOP = BANDS * STEPS;
/** The level outside the mesh. It is so far below the others that no contour is drawn beside it. */
const OUTSIDE = -4 * STEPS;
/** A pixel's place in its cell is found exactly at every so many pixels of a row, and interpolated between them. */
const STRETCH = 8;

/** All pictures share this memory. */
let levels = new Int32Array();
let image: ImageData | undefined;

/** The picture of a field, which is transparent outside the mesh. It is valid until the next call. */
export function paintField(
  { width, height }: { width: number; height: number },
  mesh: MeshPicture,
  field: FieldPicture,
  palette: Palette,
  [low, high]: Range,
  project: (point: Point) => number[],
): ImageData {
  if (image?.width !== width || image.height !== height) image = new ImageData(width, height);
  // One more row, so that every pixel has a neighbour below.
  const size = width * (height + 1);
  if (levels.length < size) levels = new Int32Array(size);
  levels.fill(OUTSIDE, 0, size);
  // A field that is zero everywhere gets the palette's colour for zero.
  const scale = high > low ? TOP / (high - low) : 0;
  const offset = high > low ? -low * scale : palette === "diverging" ? TOP / 2 : 0;
  const [m, pieces] = [shapeSize(mesh), shapeSize(mesh) - 1];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const lattice = shape(mesh, cell).map(project);
    for (let piece = 0; piece < pieces * pieces; piece++) {
      const k = piece + Math.floor(piece / pieces);
      const points = [lattice[k], lattice[k + 1], lattice[k + m], lattice[k + m + 1]];
      fillPiece(image, points, field, cell, piece, pieces, scale, offset);
    }
  }
  colour(new Int32Array(image.data.buffer), image.width, new Int32Array(COLOUR_MAPS[palette].buffer));
  return image;
}

/** The corners at the ends of each edge of a cell. */
const EDGE_STARTS = [0, 1, 3, 2];
const EDGE_ENDS = [1, 3, 2, 0];

/**
 * Sets the levels of the pixels in one of the `pieces` × `pieces` straight pieces of a cell. The piece is the image of
 * the unit square under p + u e + v f + u v g, and each pixel's u and v are roots of quadratic equations that have the
 * same discriminant.
 */
function fillPiece(
  { width, height }: ImageData,
  points: number[][],
  { n, values }: FieldPicture,
  cell: number,
  piece: number,
  pieces: number,
  scale: number,
  offset: number,
) {
  const p = points[0];
  const q = points[1];
  const r = points[2];
  const s = points[3];
  const ex = q[0] - p[0];
  const ey = q[1] - p[1];
  const fx = r[0] - p[0];
  const fy = r[1] - p[1];
  const gx = s[0] - r[0] - ex;
  const gy = s[1] - r[1] - ey;
  const ef = ex * fy - ey * fx;
  const gf = gx * fy - gy * fx;
  const orientation = Math.sign(2 * ef + gf + ex * gy - ey * gx);
  const first = cell * n * n;
  // In samples of the field: the width of the piece, and where it starts. It ends just short of the last sample.
  const span = (n - 1 - 1e-6) / pieces;
  const u0 = span * (piece % pieces);
  const v0 = span * Math.floor(piece / pieces);
  const target = levels;
  const highest = TOP | 0;

  // The middle of a pixel is at a whole number plus a half.
  const top = Math.max(0, Math.ceil(Math.min(p[1], q[1], r[1], s[1]) - 0.5));
  const bottom = Math.min(height - 1, Math.floor(Math.max(p[1], q[1], r[1], s[1]) - 0.5));
  for (let row = top; row <= bottom; row++) {
    // A valid piece is convex, so the row meets it in one span.
    let from = Infinity;
    let to = -Infinity;
    for (let edge = 0; edge < 4; edge++) {
      const start = points[EDGE_STARTS[edge]];
      const end = points[EDGE_ENDS[edge]];
      const along = (row + 0.5 - start[1]) / (end[1] - start[1]);
      if (!(along >= 0 && along <= 1)) continue;
      const x = start[0] + along * (end[0] - start[0]);
      from = Math.min(from, x);
      to = Math.max(to, x);
    }
    if (from > to) continue;
    const left = Math.max(0, Math.ceil(from - 0.501)) | 0;
    const right = Math.min(width - 1, Math.floor(to - 0.499)) | 0;
    const y = row + 0.5 - p[1];
    let u = 0;
    let v = 0;
    // Each turn finds the place of the pixel `end`, and fills the row up to it. The first has only that pixel to fill.
    for (let column = left, end = left; column <= right; end = Math.min(right, end + STRETCH)) {
      const x = end + 0.5 - p[0];
      const hg = x * gy - y * gx;
      const eh = ex * y - ey * x;
      const jacobian = orientation * Math.sqrt(Math.abs((ef + hg) * (ef + hg) + 4 * gf * eh));
      const share = 1 / (end + 1 - column);
      const du = share * (u0 + span * unit((2 * (x * fy - y * fx)) / (ef - hg + jacobian)) - u);
      const dv = share * (v0 + span * unit((2 * eh) / (ef + hg + jacobian)) - v);
      for (; column <= end; column++) {
        u += du;
        v += dv;
        // Interpolate between the four samples around (u, v).
        const i = u | 0;
        const j = v | 0;
        const k = first + j * n + i;
        const below = values[k] + (u - i) * (values[k + 1] - values[k]);
        const above = values[k + n] + (u - i) * (values[k + n + 1] - values[k + n]);
        const level = offset + scale * (below + (v - j) * (above - below));
        target[row * width + column] = level > 0 ? (level < highest ? level | 0 : highest) : 0;
      }
    }
  }
}

/** Clamps to [0, 1], and turns NaN into 0. */
function unit(value: number): number {
  if (value > 0) return Math.min(value, 1);
  return 0;
}

/** Colours each pixel by its level, and darkens those within a pixel of a contour. */
function colour(pixels: Int32Array, width: number, colours: Int32Array) {
  // The bundler turns constants into variables. These copies are known to be integers, and are not looked up for each pixel.
  const source = levels;
  const steps = STEPS | 0;
  const toShade = (((SHADES - 0.5) / TOP) * 2 ** 20) | 0;
  pixels.fill(0);
  for (let k = 0, count = pixels.length | 0; k < count; k++) {
    const level = source[k];
    if (level < 0) continue;
    pixels[k] = colours[Math.imul(level, toShade) >> 20];

    const dx = (source[k + 1] - level) | 0;
    const dy = (source[k + width] - level) | 0;
    const contour = (level + (steps >> 1)) & -steps;
    const offset = (level - contour) | 0;
    // The squares overflow only where the slope is far too steep for a contour to be drawn.
    if (Math.imul(offset, offset) < ((Math.imul(dx, dx) + Math.imul(dy, dy)) | 0) && contour > 0 && contour < TOP)
      pixels[k] = nearContour(pixels[k], Math.abs(offset), Math.sqrt(dx * dx + dy * dy));
  }
}

/** The colour of a pixel at this distance from a contour. Contours fade out where they would crowd. */
function nearContour(colour: number, distance: number, slope: number): number {
  const darkness = CONTOUR_DARKNESS * unit((STEPS / slope - 3) / 5);
  return darken(colour, 1 - darkness * unit(1 - distance / slope));
}

/** Scales the red, green and blue of a pixel, which are its three low bytes. */
function darken(colour: number, light: number): number {
  const scale = (256 * light) | 0;
  return (
    0xff000000 |
    ((Math.imul(colour & 0xff00ff, scale) >>> 8) & 0xff00ff) |
    ((((colour & 0xff00) * scale) >>> 8) & 0xff00)
  );
}
