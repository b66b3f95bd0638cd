// Which numbers one value at a quadrature point is made from. A diagram: it computes nothing.

import { useState } from "preact/hooks";
import { Slider } from "../../components/controls.tsx";
import { formatCount } from "../../components/numbers.tsx";
import { range } from "../../inside/data.ts";
import { Panel } from "../../inside/Picture.tsx";

export function Factorisation() {
  const [degree, setDegree] = useState(5);
  const [[across, up], aim] = useState([0.6, 0.4]);
  const n = degree + 1;
  const [column, row] = [across, up].map((at) => Math.min(n - 1, Math.max(0, Math.floor(at * n))));

  function follow(event: PointerEvent) {
    const { left, top, width } = (event.currentTarget as Element).getBoundingClientRect();
    aim([(event.clientX - left) / width, (event.clientY - top) / width]);
  }

  const panel = (title: string, uses: (i: number, j: number) => boolean, each: number) => {
    const dots = range(0, n * n - 1).map((index) => [index % n, Math.floor(index / n)]);
    return (
      <Panel title={title} note={`${n * n} values × ${each} terms = ${formatCount(n * n * each)}`}>
        <svg
          class="lattice"
          viewBox={`-0.5 -0.5 ${n} ${n}`}
          role="img"
          aria-label={`${title}: each value is a sum of ${each} terms`}
          onPointerMove={follow}
        >
          {dots.map(([i, j]) => uses(i, j) && <line key={`${i} ${j}`} x1={i} y1={j} x2={column} y2={row} />)}
          {dots.map(([i, j]) => (
            <circle key={`dot ${i} ${j}`} class={uses(i, j) ? "used" : undefined} cx={i} cy={j} r={0.13} />
          ))}
          <circle class="target" cx={column} cy={row} r={0.28} />
        </svg>
      </Panel>
    );
  };
  return (
    <>
      <div class="panels narrow">
        {panel("All at once", () => true, n * n)}
        {panel("Along x", (_, j) => j === row, n)}
        {panel("Then along y", (i) => i === column, n)}
      </div>
      <div class="knobs">
        <Slider label="Degree" symbol="p" min={1} max={15} value={degree} onChange={setDegree} />
      </div>
    </>
  );
}
