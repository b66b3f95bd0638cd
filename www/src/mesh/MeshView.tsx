import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { lazy } from "../components/lazy.tsx";
import { Quantity } from "../components/numbers.tsx";
import { cssGradient, type Palette, type Range, rangeOf } from "./colours.ts";
import { FlatView } from "./FlatView.tsx";
import { type FieldPicture, fits, type MeshPicture, NEAR_FOLDING, type Point } from "./picture.ts";

const SolidView = lazy(() => import("./SolidView.tsx"), "The 3D view");

/** What to draw. A change of any function's identity draws again, so memoise them. */
export interface Scene {
  mesh: MeshPicture;
  field?: FieldPicture;
  palette: Palette;
  /** By default, that of the field. */
  range: Range;
  /** What a screen reader says. */
  label: string;
  /** Whether to dot the nodes, where there is room. */
  nodes?: boolean;
  hatched?(cell: number): boolean;

  // The rest is for planar meshes only.
  /** Scales the opacity of the edges, for small pictures. */
  edges?: number;
  /** A CSS colour to lay over a cell. */
  tint?(cell: number): string | undefined;
  /** Draws on top, in CSS pixels. */
  overlay?(context: CanvasRenderingContext2D, toScreen: (point: Point) => [number, number]): void;
  /** Makes every vertex a handle, for the pointer and the arrow keys. */
  onVertex?(index: number, to: Point): void;
  onCell?(cell: number): void;
  /** Called as the pointer is pressed (`first`) and dragged. */
  onPaint?(point: Point, cell: number | undefined, first: boolean): void;
}

type Props = Omit<Scene, "palette" | "range"> & {
  palette?: Palette;
  range?: Range;
  /** Whether to show the colour bar and the key. */
  legend?: boolean;
  /** What the hatching means. */
  hatchKey?: ComponentChildren;
};

/** A mesh with a field on it, in 2D or 3D. It fills the height that its parent or `--mesh-height` gives it. */
export function MeshView({ palette = "sequential", legend = true, hatchKey, ...props }: Props) {
  const { mesh } = props;
  const field = fits(props.field, mesh) ? props.field : undefined;
  const ownRange = useMemo<Range>(() => (field ? rangeOf(field, palette) : [0, 0]), [field, palette]);
  const scene = { ...props, field, palette, range: props.range ?? ownRange };
  return (
    <div class="mesh-view">
      {mesh.dim === 2 ? <FlatView {...scene} /> : <SolidView {...scene} />}
      {legend && (
        <div class="mesh-legend">
          {field && <ColourBar palette={palette} range={scene.range} />}
          {hatchKey && <span class="key hatched">{hatchKey}</span>}
          {mesh.quality.some((quality) => quality < NEAR_FOLDING) && <span class="key folding">near folding</span>}
        </div>
      )}
    </div>
  );
}

export function ColourBar({ palette, range: [low, high] }: { palette: Palette; range: Range }) {
  // Rounding leaves a boundary value of zero a hair off.
  const end = (value: number) => <Quantity value={Math.abs(value) < 1e-6 * (high - low) ? 0 : value} digits={2} />;
  return (
    <span class="colour-bar">
      {end(low)}
      <span class="colours" style={{ background: cssGradient(palette) }} />
      {end(high)}
    </span>
  );
}
