import { COLOUR_MAPS, rangeOf, SHADES } from "../mesh/colours.ts";
import { type Frame, paletteOf } from "./runner.ts";

/** The lab's mesh view as a PNG: as it is turned and cut now, on the page's background, with its colour bar. */
export async function photograph({ field, kind }: Frame): Promise<Blob> {
  const view = document.querySelector<HTMLCanvasElement>(".lab .mesh-stage canvas");
  const unit = Math.max(14, Math.round((view?.width ?? 0) / 40));
  const [width, height] = [view?.width ?? 0, view?.height ?? 0];
  const canvas = new OffscreenCanvas(width + 2 * unit, height + (field ? 5 : 2) * unit);
  const context = canvas.getContext("2d");
  if (!view || !context) throw new Error("there is no view to save");

  const { color, backgroundColor, fontFamily } = getComputedStyle(document.body);
  context.fillStyle = backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(view, unit, unit);
  if (field) {
    const palette = paletteOf({ kind });
    const [left, length, middle] = [0.3 * canvas.width, 0.4 * canvas.width, height + 3 * unit];
    const shades = await createImageBitmap(new ImageData(new Uint8ClampedArray(COLOUR_MAPS[palette]), SHADES));
    context.drawImage(shades, left, middle - 0.35 * unit, length, 0.7 * unit);

    const [low, high] = rangeOf(field, palette);
    const text = (value: number) => (Math.abs(value) < 1e-6 * (high - low) ? "0" : value.toPrecision(3));
    Object.assign(context, { fillStyle: color, font: `${unit}px ${fontFamily}`, textBaseline: "middle" });
    context.fillText(text(high), left + length + unit / 2, middle);
    context.textAlign = "right";
    context.fillText(text(low), left - unit / 2, middle);
  }
  return canvas.convertToBlob();
}
