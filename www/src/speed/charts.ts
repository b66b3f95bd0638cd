import type { Chart, Series } from "../components/Plot.tsx";
import { DEGREES, type OperatorSpeed, type Speeds } from "./measure.ts";

const DEGREE = { label: "Degree p", integer: true, min: 1, max: 15 };

/** One series for each build that was measured. */
function builds({ operator }: Speeds, y: (row: OperatorSpeed, seconds: number) => number): Series[] {
  const points = (build: "simd" | "scalar") =>
    operator.map((row): [number, number] => [row.degree, y(row, row[build])]);
  return [
    { label: "SIMD128", colour: 0, points: points("simd") },
    { label: "Scalar", colour: 1, points: points("scalar") },
  ];
}

export function throughputChart(speeds: Speeds): Chart {
  const series = builds(speeds, (row, seconds) => row.dofs / seconds / 1e6);
  return { x: DEGREE, y: { label: "Million nodes a second", min: 0 }, series };
}

export function arithmeticChart(speeds: Speeds): Chart {
  const series = builds(speeds, (row, seconds) => row.operations / seconds / 1e9);
  const rule: Chart["rule"] = speeds.peak ? [speeds.peak / 1e9, "SIMD128 peak"] : undefined;
  return { x: DEGREE, y: { label: "GFLOP/s", min: 0, max: 1.12 * (rule?.[0] ?? 0) }, series, rule };
}

/** The laws are drawn through the measurement at degree 7. */
export function costChart({ operator, dim }: Speeds): Chart {
  const points = operator.map((row): [number, number] => [row.degree + 1, (1e6 * row.simd) / row.cells]);
  const anchor = points[DEGREES.indexOf(7)];
  const law = (power: number, label: string, style: Series["style"]): Series => ({
    label: `${label}, n${"⁰¹²³⁴⁵⁶"[power]}`,
    colour: 6,
    style,
    points: anchor ? DEGREES.map((degree) => [degree + 1, anchor[1] * ((degree + 1) / anchor[0]) ** power]) : [],
  });
  return {
    x: { label: "Nodes along an edge, n = p + 1", log: true, min: 2, max: 16 },
    y: { label: "Microseconds a cell", log: true },
    series: [
      law(2 * dim, "A matrix", "ghost"),
      law(dim + 1, "Sum factorisation", "dashed"),
      { label: "Measured", points },
    ],
  };
}

export function threadsChart({ solves }: Speeds): Chart {
  return {
    x: { label: "Threads", integer: true, min: 1, max: 2 },
    y: { label: "Speed-up", min: 0, max: 2 },
    series: [
      { label: "Ideal", colour: 6, style: "dashed", points: solves.map(({ threads }) => [threads, threads]) },
      { label: "Measured", points: solves.map(({ threads, seconds }) => [threads, solves[0].seconds / seconds]) },
    ],
  };
}
