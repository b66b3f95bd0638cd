import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Choice } from "../components/controls.tsx";
import { Notice } from "../components/Notice.tsx";
import { formatCount, formatSeconds, plural } from "../components/numbers.tsx";
import { type Chart, Plot } from "../components/Plot.tsx";
import { messageOf } from "../solver/module.ts";
import { changeSettings, settings } from "../state.ts";
import { arithmeticChart, costChart, threadsChart, throughputChart } from "./charts.ts";
import { measure, type Speeds } from "./measure.ts";

/** The summaries are over these degrees and up, where the kernels have room to run. */
const HIGH_DEGREE = 7;

const geometricMean = (values: number[]) =>
  values.reduce((product, value) => product * value, 1) ** (1 / values.length);

/** Measures the visitor's own machine. */
export default function Speed() {
  const dim = settings.value.dim ?? 2;
  const [speeds, setSpeeds] = useState<Speeds>({ dim, operator: [], solves: [], progress: 0, done: false });
  const [attempt, setAttempt] = useState(0);
  const [running, setRunning] = useState<AbortController>();
  const [error, setError] = useState<string>();

  useEffect(() => {
    const controller = new AbortController();
    setRunning(controller);
    setError(undefined);
    measure(dim, controller.signal, setSpeeds)
      .catch((failure) => controller.signal.aborted || setError(messageOf(failure)))
      .finally(() => setRunning((current) => (current === controller ? undefined : current)));
    return () => controller.abort();
  }, [dim, attempt]);

  const high = speeds.operator.filter((row) => row.degree >= HIGH_DEGREE);
  const gain = geometricMean(high.map((row) => row.scalar / row.simd));
  const share = geometricMean(high.map((row) => row.operations / row.simd / (speeds.peak ?? 1)));
  const [one, all] = [speeds.solves.at(0), speeds.solves.at(-1)];
  return (
    <div class="sheet" aria-busy={running !== undefined}>
      <h1>How fast is it on this machine?</h1>
      <p class="lead">
        Nearly all the solver’s time goes into applying the operator. These figures are measured in your browser, on
        distorted meshes in double precision. Each is the best of four tries; other busy programs lower them.
      </p>
      <div class="row">
        <Choice
          label="Dimension"
          compact
          options={[2, 3].map((value) => ({ value, label: `${value}D` }))}
          value={dim}
          onChange={(value) => changeSettings({ dim: value, vertices: undefined, jumpCells: undefined })}
        />
        <button type="button" class="button" onClick={() => (running ? running.abort() : setAttempt(attempt + 1))}>
          {running ? "Stop" : "Measure again"}
        </button>
        {running && <progress aria-label="Measuring" value={speeds.progress} />}
      </div>
      {error && <Notice kind="error">{error}</Notice>}
      <div class="columns pairs">
        <Figure title="SIMD against scalar" chart={throughputChart(speeds)}>
          The same source, built with and without instructions that work on two numbers at once, on one thread.
          {high.length > 0 && ` From degree ${HIGH_DEGREE} on, they make it ${gain.toFixed(2)} times as fast here.`}
        </Figure>
        <Figure title="How near the limit" chart={arithmeticChart(speeds)}>
          Additions and multiplications really done, beside a loop that does nothing else.
          {high.length > 0 &&
            ` From degree ${HIGH_DEGREE} on, the operator reaches ${Math.round(100 * share)}% of that peak.`}
        </Figure>
        <Figure title="Cost against the degree" chart={costChart(speeds)}>
          Working along one direction at a time, a cell costs O(<i>p</i>
          <sup>
            <i>d</i>+1
          </sup>
          ), where its matrix would cost O(<i>p</i>
          <sup>
            2<i>d</i>
          </sup>
          ). Both slopes are drawn through degree 7. At low degrees, gathering values and the cell’s geometry cost more
          than either.
        </Figure>
        <Figure title="Threads" chart={threadsChart(speeds)}>
          A whole solve at degree 7, set-up included. Threads share the patches of one colour.
          {one && ` One thread takes ${formatSeconds(one.seconds)} for ${formatCount(one.dofs)} nodes`}
          {all && all.threads > 1 && `, and ${plural(all.threads, "thread")} take ${formatSeconds(all.seconds)}`}
          {one && "."}
          {speeds.done && all?.threads === 1 && " This page has no more threads to try."}
        </Figure>
      </div>
      <details>
        <summary>The raw figures</summary>
        <pre>{JSON.stringify(speeds, null, 1)}</pre>
      </details>
    </div>
  );
}

function Figure({ title, chart, children }: { title: string; chart: Chart; children: ComponentChildren }) {
  return (
    <section>
      <h2>{title}</h2>
      <Plot chart={chart} label={title} />
      <p class="caption">{children}</p>
    </section>
  );
}
