// Paints a field on a planar mesh, pixel by pixel. A page can hold any number of these, which WebGL would not allow.

import { COLOUR_MAPS, normaliser, type Palette, type Range, SHADES } from "./colours.ts";
import { cellCount, corners, type FieldPicture, type MeshPicture, type Point } from "./picture.ts";

/** Contour lines split the range into this many bands. An odd number keeps them off zero, where noise would draw one. */
const BANDS = 13;
const CONTOUR_DARKNESS = 0.26;

export function paintField(
  image: ImageData,
  mesh: MeshPicture,
  { n, values }: FieldPicture,
  palette: Palette,
  range: Range,
  project: (point: Point) => number[],
) {
  const normalise = normaliser(range, palette);
  const [pixels, colours] = [new Uint32Array(image.data.buffer), new Uint32Array(COLOUR_MAPS[palette].buffer)];
  const lattice = new Float64Array(3 * n * n);
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const [p, q, r, s] = corners(mesh, cell).map(project);
    for (let j = 0, k = 0; j < n; j++) {
      const v = j / (n - 1);
      for (let i = 0; i < n; i++, k++) {
        const u = i / (n - 1);
        // Less a half, so that the middles of the pixels are at whole numbers.
        lattice[3 * k] = (1 - v) * (p[0] + u * (q[0] - p[0])) + v * (r[0] + u * (s[0] - r[0])) - 0.5;
        lattice[3 * k + 1] = (1 - v) * (p[1] + u * (q[1] - p[1])) + v * (r[1] + u * (s[1] - r[1])) - 0.5;
        lattice[3 * k + 2] = normalise(values[cell * n * n + k]);
      }
    }
    for (let j = 0; j < n - 1; j++) {
      for (let k = j * n; k < (j + 1) * n - 1; k++) {
        triangle(pixels, image.width, colours, lattice, k, k + 1, k + n + 1);
        triangle(pixels, image.width, colours, lattice, k, k + n + 1, k + n);
      }
    }
  }
}

/** Fills the triangle of three points of a lattice, each x, y and a value in [0, 1], which is linear across it. */
function triangle(
  pixels: Uint32Array,
  width: number,
  colours: Uint32Array,
  lattice: Float64Array,
  a: number,
  b: number,
  c: number,
) {
  // No destructuring here: this runs up to 250,000 times a picture, and its arrays would double the time.
  const ax = lattice[3 * a];
  const ay = lattice[3 * a + 1];
  const bx = lattice[3 * b] - ax;
  const by = lattice[3 * b + 1] - ay;
  const cx = lattice[3 * c] - ax;
  const cy = lattice[3 * c + 1] - ay;
  const left = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx))) | 0;
  const right = Math.min(width - 1, Math.floor(ax + Math.max(0, bx, cx))) | 0;
  const top = Math.max(0, Math.ceil(ay + Math.min(0, by, cy))) | 0;
  const bottom = Math.min(pixels.length / width - 1, Math.floor(ay + Math.max(0, by, cy))) | 0;
  const inverse = 1 / (bx * cy - by * cx);
  if (left > right || top > bottom || !Number.isFinite(inverse)) return;

  const value = lattice[3 * a + 2];
  const db = lattice[3 * b + 2] - value;
  const dc = lattice[3 * c + 2] - value;
  const slope = Math.sqrt((db * cy - dc * by) ** 2 + (dc * bx - db * cx) ** 2) * Math.abs(inverse);
  const bandWidth = 1 / (BANDS * slope + 1e-12);
  // Contours fade out where they would crowd.
  const darkness = CONTOUR_DARKNESS * Math.min(1, Math.max(0, (bandWidth - 3) / 5));
  for (let row = top; row <= bottom; row++) {
    const y = row - ay;
    for (let column = left; column <= right; column++) {
      const x = column - ax;
      const u = (x * cy - y * cx) * inverse;
      const v = (y * bx - x * by) * inverse;
      if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6) continue;
      const t = value + u * db + v * dc;
      const contour = (t * BANDS + 0.5) | 0;
      const distance = Math.abs(t * BANDS - contour) * bandWidth;
      const colour = colours[(t * (SHADES - 1) + 0.5) | 0];
      const onContour = distance < 1 && contour > 0 && contour < BANDS;
      pixels[row * width + column] = onContour ? darken(colour, 1 - darkness * (1 - distance)) : colour;
    }
  }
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
