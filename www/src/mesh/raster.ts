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
  const colours = COLOUR_MAPS[palette];
  const [xs, ys, ts] = [new Float64Array(n * n), new Float64Array(n * n), new Float64Array(n * n)];
  const { data, width, height } = image;

  /** Fills the triangle of three lattice points, across which the value is linear. */
  function triangle(a: number, b: number, c: number) {
    const [ax, ay] = [xs[a], ys[a]];
    const [bx, by, cx, cy] = [xs[b] - ax, ys[b] - ay, xs[c] - ax, ys[c] - ay];
    const inverse = 1 / (bx * cy - by * cx);
    if (!Number.isFinite(inverse)) return;
    const [db, dc] = [ts[b] - ts[a], ts[c] - ts[a]];
    const [gx, gy] = [(db * cy - dc * by) * inverse, (dc * bx - db * cx) * inverse];
    const bandWidth = 1 / (BANDS * Math.sqrt(gx * gx + gy * gy) + 1e-12);
    // Contours fade out where they would crowd.
    const darkness = CONTOUR_DARKNESS * Math.min(1, Math.max(0, (bandWidth - 3) / 5));
    const left = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx) - 0.5));
    const right = Math.min(width - 1, Math.floor(ax + Math.max(0, bx, cx) - 0.5));
    const top = Math.max(0, Math.ceil(ay + Math.min(0, by, cy) - 0.5));
    const bottom = Math.min(height - 1, Math.floor(ay + Math.max(0, by, cy) - 0.5));
    for (let row = top; row <= bottom; row++) {
      const y = row + 0.5 - ay;
      for (let column = left; column <= right; column++) {
        const x = column + 0.5 - ax;
        const u = (x * cy - y * cx) * inverse;
        const v = (y * bx - x * by) * inverse;
        if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6) continue;
        const t = ts[a] + u * db + v * dc;
        const contour = (t * BANDS + 0.5) | 0;
        const distance = Math.abs(t * BANDS - contour) * bandWidth;
        const light = distance < 1 && contour > 0 && contour < BANDS ? 1 - darkness * (1 - distance) : 1;
        const shade = 4 * ((t * (SHADES - 1) + 0.5) | 0);
        const pixel = 4 * (row * width + column);
        data[pixel] = colours[shade] * light;
        data[pixel + 1] = colours[shade + 1] * light;
        data[pixel + 2] = colours[shade + 2] * light;
        data[pixel + 3] = 255;
      }
    }
  }

  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const [p, q, r, s] = corners(mesh, cell).map(project);
    for (let k = 0; k < n * n; k++) {
      const [u, v] = [(k % n) / (n - 1), Math.floor(k / n) / (n - 1)];
      xs[k] = (1 - v) * (p[0] + u * (q[0] - p[0])) + v * (r[0] + u * (s[0] - r[0]));
      ys[k] = (1 - v) * (p[1] + u * (q[1] - p[1])) + v * (r[1] + u * (s[1] - r[1]));
      ts[k] = normalise(values[cell * n * n + k]);
    }
    for (let k = 0; k < n * (n - 1); k++) {
      if (k % n === n - 1) continue;
      triangle(k, k + 1, k + n + 1);
      triangle(k, k + n + 1, k + n);
    }
  }
}
