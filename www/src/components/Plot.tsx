import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Chart } from "#wasm";
import { core } from "../solver/core.ts";
import { useSize } from "./hooks.ts";
import { Quantity } from "./numbers.tsx";

export type { Axis, Chart, Series } from "#wasm";

/** The numbers of a series and of one of its points. */
type Mark = [series: number, point: number];

/** How near the pointer must come to a point, in pixels. */
const REACH = 40;

interface Props {
  /** Its size and type size are those of the plot's box. */
  chart: Chart;
  /** What a screen reader says. */
  label: string;
  /** A point to ring. */
  cursor?: Mark;
  /** Called when a point is clicked, in the plot or in its table. */
  onPick?(series: number, point: number): void;
  /** Goes in the top right corner, which a falling curve leaves free. */
  note?: ComponentChildren;
  /** Goes in the row under the plot. */
  children?: ComponentChildren;
}

/** A chart with values on hover and a table behind it. It fills the height that its parent or `--plot-height` gives it. */
export function Plot({ chart, label, cursor, onPick, note, children }: Props) {
  const [frame, size] = useSize<HTMLDivElement>();
  const picture = useRef<HTMLDivElement>(null);
  const shown = useRef<string[]>([]);
  const [pointer, setPointer] = useState<[number, number]>();
  const [tabulated, setTabulated] = useState(false);
  const sized = { ...chart, ...size };
  const drawing = useMemo(() => (size.width > 0 ? core.drawChart(sized) : undefined), [JSON.stringify(sized)]);

  useLayoutEffect(() => {
    if (drawing) shown.current = showSvg(picture.current as HTMLElement, drawing.svg, shown.current);
  }, [drawing?.svg]);

  function locate(event: MouseEvent): [number, number] {
    const { left, top } = (frame.current as HTMLElement).getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function nearest([x, y]: [number, number]): Mark | undefined {
    let [best, least]: [Mark | undefined, number] = [undefined, REACH];
    drawing?.pixels.forEach((pixels, series) => {
      pixels.forEach((pixel, point) => {
        const distance = pixel ? Math.hypot(pixel[0] - x, pixel[1] - y) : Infinity;
        if (distance <= least) [best, least] = [[series, point], distance];
      });
    });
    return best;
  }

  const hovered = pointer && nearest(pointer);
  const pixelOf = (mark?: Mark) => mark && drawing?.pixels[mark[0]]?.[mark[1]];
  const at = (mark?: Mark) => ({ left: `${pixelOf(mark)?.[0]}px`, top: `${pixelOf(mark)?.[1]}px` });
  return (
    <div class="plot">
      <div class="plot-stage" ref={frame}>
        <div
          ref={picture}
          role="img"
          aria-label={label}
          class={hovered && onPick ? "plot-picture clickable" : "plot-picture"}
          onPointerMove={(event) => setPointer(locate(event))}
          onPointerDown={(event) => setPointer(locate(event))}
          onPointerLeave={(event) => event.pointerType === "mouse" && setPointer(undefined)}
          onPointerUp={(event) => {
            const mark = event.button === 0 && nearest(locate(event));
            if (mark) onPick?.(...mark);
          }}
        />
        {note && <span class="plot-note">{note}</span>}
        {pixelOf(cursor) && <span class="plot-ring" style={at(cursor)} />}
        {hovered && (
          <span class="plot-ring hovered" style={at(hovered)}>
            <Tip chart={chart} mark={hovered} flipped={pointer[0] > size.width / 2} />
          </span>
        )}
        {tabulated && <PlotTable chart={chart} label={label} onPick={onPick} />}
      </div>
      <div class="plot-foot">
        {children}
        <button type="button" class="quiet" aria-pressed={tabulated} onClick={() => setTabulated(!tabulated)}>
          Table
        </button>
      </div>
    </div>
  );
}

/**
 * Puts a drawing in its frame, and returns its parts: the opening tag, then each element. Those that it starts with in
 * common with the one `before` stay. They are mostly the axes, which are slow to parse and to lay out.
 */
function showSvg(frame: HTMLElement, svg: string, before: string[]): string[] {
  const parts = svg.match(/<svg[^>]*>|<text.*?<\/text>|<[^>]*\/>/gs) ?? [];
  let kept = 0;
  while (kept < parts.length && parts[kept] === before[kept]) kept++;
  const text = `${parts[0]}${parts.slice(Math.max(1, kept)).join("")}</svg>`;
  const [rest, shown] = [
    new DOMParser().parseFromString(text, "image/svg+xml").documentElement,
    frame.firstElementChild,
  ];
  if (kept === 0 || !shown) frame.replaceChildren(rest);
  else {
    while (shown.childElementCount >= kept) shown.lastElementChild?.remove();
    shown.append(...rest.children);
  }
  return parts;
}

function Tip({ chart, mark: [series, point], flipped }: { chart: Chart; mark: Mark; flipped: boolean }) {
  const { label, points } = chart.series[series];
  return (
    <span class={flipped ? "plot-tip flipped" : "plot-tip"} role="tooltip">
      {label && <b>{label}</b>}
      {[chart.x, chart.y].map((axis, k) => (
        <span key={axis.label}>
          {axis.label} <Quantity value={points[point][k]} digits={axis.integer ? 6 : 3} />
        </span>
      ))}
    </span>
  );
}

function PlotTable({ chart, label, onPick }: Pick<Props, "chart" | "label" | "onPick">) {
  const rows = new Map<number, number[]>();
  chart.series.forEach(({ points }, series) => {
    points.forEach(([x], point) => {
      rows.set(x, Object.assign(rows.get(x) ?? [], { [series]: point }));
    });
  });
  const cell = (series: number, point: number | undefined) => {
    if (point === undefined) return undefined;
    const value = <Quantity value={chart.series[series].points[point][1]} />;
    if (!onPick) return value;
    return (
      <button type="button" class="plain" onClick={() => onPick(series, point)}>
        {value}
      </button>
    );
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be within reach of the keyboard
    <section class="plot-table" tabIndex={0} aria-label={label}>
      <table>
        <thead>
          <tr>
            <th scope="col">{chart.x.label}</th>
            {chart.series.map((series) => (
              <th key={series.label} scope="col">
                {series.label || chart.y.label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...rows]
            .sort(([a], [b]) => a - b)
            .map(([x, points]) => (
              <tr key={x}>
                <th scope="row">
                  <Quantity value={x} digits={6} />
                </th>
                {chart.series.map(({ label: name }, series) => (
                  <td key={name}>{cell(series, points[series])}</td>
                ))}
              </tr>
            ))}
        </tbody>
      </table>
    </section>
  );
}
