// One run in a worker: its steps, its field at any of them, and its files.

import type { Experiment, FieldPicture, Preview, Report, Settings } from "#wasm";
import { type Remote, type SolverWorker, Stopped } from "../solver/client.ts";
import { core } from "../solver/core.ts";
import { openExperiment, openExperimentAtOnce } from "../solver/experiment.ts";

export const FIELD_KINDS = ["solution", "error", "residual"] as const;
export type FieldKind = (typeof FIELD_KINDS)[number];

/** The state of a run. */
export interface Run {
  /** The settings as they were given, without defaults. */
  settings: Settings;
  phase: "preparing" | "solving" | "finished" | "stopped" | "refused" | "crashed";
  residuals: number[];
  preview?: Preview;
  report?: Report;
  /** Why it was refused, or how it crashed. */
  message?: string;
}

/** The worker reports back this often. */
const SLICE_MS = 75;
/** A replay caches the fields of this many steps before its target, so that scrubbing backwards need not start it again. */
const CACHED_STEPS = 40;
const CACHED_VALUES = 12e6;

/** The field that the worker samples. The error is made from the solution. */
const sampledFor = (kind: FieldKind) => (kind === "error" ? "solution" : kind);

/** The work on one set of settings. Its methods run one at a time. */
export class Job {
  run: Run;
  /** Whether its work should end. */
  cancelled = false;
  /** Whether the run ended within its first slice. */
  wasQuick = false;
  readonly since = performance.now();
  private experiment?: Remote<Experiment>;
  /** The steps that `experiment` has taken. */
  private steps = 0;
  private report?: Report;
  private reference?: FieldPicture;
  private readonly fields = new Map<string, FieldPicture>();

  constructor(
    settings: Settings,
    private readonly worker: SolverWorker,
  ) {
    this.run = { settings, phase: "preparing", residuals: [] };
  }

  private async open(settings: Settings) {
    this.close();
    this.experiment = await openExperiment(this.worker, settings);
    this.steps = 0;
    return this.experiment;
  }

  close() {
    this.experiment?.free();
    this.experiment = undefined;
  }

  /**
   * Sets up and takes the first slice of steps, calling `previewed` on the way. Tells whether the run has ended.
   * If it is likely to, name the field that `finish` will want: the worker then goes on to it without being asked.
   */
  async start(previewed: () => void, likelyField?: FieldKind): Promise<boolean> {
    this.experiment = openExperimentAtOnce(this.worker, this.run.settings);
    const experiment = this.experiment ?? (await this.open(this.run.settings));
    const preview = experiment.call("preview").then((preview) => {
      this.run = { ...this.run, preview };
      previewed();
    });
    const slice = this.advance();
    const kind = likelyField && sampledFor(likelyField);
    const results = kind && Promise.all([experiment.call("report"), experiment.call("field", kind)]);
    const [, done, early] = await Promise.all([preview, slice, results]);
    this.wasQuick = done;
    if (done && early) {
      this.report = early[0];
      this.fields.set(`${kind} ${this.steps}`, early[1]);
    }
    return done;
  }

  /** Takes a slice of steps, and tells whether the run has ended. */
  async advance(): Promise<boolean> {
    const { done, residuals } = await (this.experiment as Remote<Experiment>).call("advance", SLICE_MS);
    this.steps = residuals.length - 1;
    this.run = { ...this.run, phase: "solving", residuals };
    return done;
  }

  /** Fetches the report, and with it the last field of this kind, which is wanted next. */
  async finish(kind: FieldKind) {
    const [report] = await Promise.all([
      this.report ?? (this.experiment as Remote<Experiment>).call("report"),
      this.run.preview?.mesh && this.sampled(sampledFor(kind), this.steps),
    ]);
    this.run = { ...this.run, phase: "finished", report };
  }

  /** The error is measured against a far more accurate solve of the same problem. */
  async field(kind: FieldKind, step: number): Promise<FieldPicture> {
    if (kind !== "error") return this.sampled(kind, step);
    const { n, values } = await this.sampled("solution", step);
    this.reference ??= await this.solveReference();
    return { n, values: this.reference.values.map((exact, k) => exact - values[k]) };
  }

  /** A run is not recorded, since that would slow it. It gives the same steps every time, so it is simply run again. */
  private async sampled(kind: "solution" | "residual", step: number): Promise<FieldPicture> {
    const cached = this.fields.get(`${kind} ${step}`);
    if (cached) return cached;
    const experiment = this.experiment && this.steps <= step ? this.experiment : await this.open(this.run.settings);
    for (;;) {
      if (step - this.steps < CACHED_STEPS) {
        const field = await experiment.call("field", kind);
        this.fields.set(`${kind} ${this.steps}`, field);
        if (this.fields.size * field.values.length > CACHED_VALUES) this.fields.delete([...this.fields.keys()][0]);
        if (this.steps >= step) return field;
      }
      if (this.cancelled) throw new Stopped();
      await experiment.call("advance", 0);
      this.steps++;
    }
  }

  /** The finished run as a file. If it has been wound back to show an earlier step, it is run to its end again. */
  async export(ending: string): Promise<Uint8Array> {
    const experiment = this.experiment ?? (await this.open(this.run.settings));
    this.steps = this.run.residuals.length - 1;
    while (!(await experiment.call("advance", SLICE_MS)).done);
    return experiment.call("export", ending);
  }

  private async solveReference(): Promise<FieldPicture> {
    const experiment = await this.open(core.referenceSettings(this.run.settings));
    try {
      while (!(await experiment.call("advance", SLICE_MS)).done) {
        if (this.cancelled) throw new Stopped();
      }
      const { converged, outcome, message } = await experiment.call("report");
      if (!converged && outcome !== "stagnated")
        throw new Error(`No accurate solution was found to compare with. ${message}`);
      return await experiment.call("field", "solution");
    } finally {
      this.close();
    }
  }
}
