// Solves for the newest settings, and replays a run to show its field at any step.

import { signal } from "@preact/signals";
import type { Experiment, FieldPicture, MeshPicture, Preview, Report, Settings } from "#wasm";
import { meshFile } from "../files/meshes.ts";
import { Crashed, type Engine, memoryBudget, type Remote, SolverWorker, Stopped } from "../solver/client.ts";
import { core } from "../solver/core.ts";
import { messageOf } from "../solver/module.ts";

export const FIELD_KINDS = ["solution", "error", "residual"] as const;
export type FieldKind = (typeof FIELD_KINDS)[number];

/** A run as far as it has come. */
export interface Run {
  /** As they were given. */
  settings: Settings;
  phase: "preparing" | "solving" | "finished" | "stopped" | "refused" | "crashed";
  residuals: number[];
  preview?: Preview;
  report?: Report;
  /** Why it was refused, or how it crashed. */
  message?: string;
}

/** What the mesh view shows. */
export interface Frame {
  mesh?: MeshPicture;
  field?: FieldPicture;
  kind: FieldKind;
  /** Why the field that was asked for cannot be had. */
  trouble?: string;
}

/** The field to show, at a step or else at the last. */
export interface Wanted {
  kind: FieldKind;
  step?: number;
}

/** The worker reports back this often. */
const SLICE_MS = 40;
/** A run that ends within this time is shown whole and only then, even if it is already out of date. */
const QUICK_MS = 150;
/** Work that is no longer wanted gets this long to come to the end of a step, before its worker is ended. */
const PATIENCE_MS = 500;
/** The field of a running solve is sampled in at most this share of the time. */
const SAMPLING_SHARE = 0.1;
/** A replay keeps the fields of this many steps on its way, so that scrubbing backwards need not start it again. */
const STEPS_KEPT_BEFORE = 40;
const CACHED_VALUES = 12e6;

/** The work on one set of settings. Its methods run one at a time. */
class Job {
  run: Run;
  /** Whether its work should end. */
  cancelled = false;
  readonly since = performance.now();
  private experiment?: Remote<Experiment>;
  /** The steps that `experiment` has taken. */
  private steps = 0;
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
    const { memoryBytes } = await this.worker.engine();
    this.experiment = await this.worker.create(
      "Experiment",
      settings,
      memoryBudget(memoryBytes),
      await meshFile(settings),
    );
    this.steps = 0;
    return this.experiment;
  }

  close() {
    this.experiment?.free();
    this.experiment = undefined;
  }

  /** Solves to the end, and calls `progress` after each slice. It may ask for the field meanwhile. */
  async solve(progress: () => Promise<void>) {
    const experiment = await this.open(this.run.settings);
    this.run = { ...this.run, preview: await experiment.call("preview") };
    for (let done = false; !done; ) {
      await progress();
      const slice = await experiment.call("advance", SLICE_MS);
      [done, this.steps] = [slice.done, slice.residuals.length - 1];
      this.run = { ...this.run, phase: "solving", residuals: slice.residuals };
    }
    const report = await experiment.call("report");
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
      if (step - this.steps < STEPS_KEPT_BEFORE) {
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

export class Runner {
  readonly run = signal<Run | undefined>(undefined);
  readonly frame = signal<Frame>({ kind: "solution" });
  readonly engine = signal<Engine | undefined>(undefined);
  /** Whether the run or the frame is behind what was asked for. */
  readonly busy = signal(true);

  private worker = new SolverWorker();
  private job?: Job;
  private next?: Settings;
  private wanted: Wanted = { kind: "solution" };
  private shown?: Wanted;
  private working = false;
  private watchdog?: ReturnType<typeof setTimeout>;

  /** Solves for these settings, in place of any that are waiting or running. */
  solve(settings: Settings) {
    this.next = settings;
    this.cancel();
    this.work();
  }

  /** Brings the frame to this field and step. */
  show(wanted: Wanted) {
    if (this.job?.run.report && wanted.kind !== this.wanted.kind) this.cancel();
    this.wanted = wanted;
    this.work();
  }

  /** The finished run as a file with this ending. Call it only while not busy; new settings make it reject. */
  export(ending: string): Promise<Uint8Array> {
    return (this.job as Job).export(ending);
  }

  stop() {
    this.next = undefined;
    this.cancel();
  }

  dispose() {
    this.stop();
    this.worker.dispose();
  }

  private cancel() {
    if (!this.working || !this.job) return;
    const job = this.job;
    job.cancelled = true;
    // A worker that is only starting has nothing stale in it, and ending it would put off the next run for ever.
    const kill = () => {
      this.watchdog = job.run.preview ? void this.worker.stop() : setTimeout(kill, PATIENCE_MS);
    };
    this.watchdog ??= setTimeout(kill, PATIENCE_MS);
  }

  private async work() {
    if (this.working) return;
    this.working = this.busy.value = true;
    while (this.next || (this.job && this.shown !== this.wanted)) {
      await (this.next ? this.solveNext(this.next) : this.catchUp(this.job as Job));
      clearTimeout(this.watchdog);
      this.watchdog = undefined;
    }
    this.working = this.busy.value = false;
  }

  private async solveNext(settings: Settings) {
    this.next = undefined;
    this.job?.close();
    if (settings.threads !== this.worker.options.threads) {
      this.worker.stop();
      this.worker = new SolverWorker({ threads: settings.threads });
    }
    const job = new Job(settings, this.worker);
    this.job = job;

    let slow = false;
    const showProgress = () => {
      const mesh = job.run.preview?.mesh;
      if (job.run.preview && mesh !== this.frame.value.mesh) this.frame.value = { mesh, kind: this.wanted.kind };
      this.run.value = job.run;
    };
    const timer = setTimeout(() => {
      slow = true;
      showProgress();
    }, QUICK_MS);

    let nextSample = 0;
    try {
      await job.solve(async () => {
        if (!slow) return;
        showProgress();
        if (job.cancelled) throw new Stopped();
        const [start, { kind }] = [performance.now(), this.wanted];
        if (start < nextSample || job.run.phase !== "solving" || kind === "error") return;
        this.frame.value = { ...this.frame.value, kind, field: await job.field(kind, job.run.residuals.length - 1) };
        nextSample = start + (performance.now() - start) / SAMPLING_SHARE;
      });
      this.engine.value = await this.worker.engine();
      if (slow) this.run.value = job.run;
      await this.catchUp(job);
    } catch (error) {
      const phase = error instanceof Stopped ? "stopped" : error instanceof Crashed ? "crashed" : "refused";
      job.run = { ...job.run, phase, message: messageOf(error) };
      job.close();
      this.shown = this.wanted;
      if (phase === "stopped" && this.next) return;
      showProgress();
    } finally {
      clearTimeout(timer);
    }
    this.run.value = job.run;
  }

  private async catchUp(job: Job) {
    const { kind, step = Infinity } = this.wanted;
    const { preview, residuals, phase } = job.run;
    this.shown = this.wanted;
    if (!preview?.mesh || residuals.length === 0 || phase === "crashed") {
      if (preview) this.frame.value = { mesh: preview.mesh, kind };
      return;
    }
    // A quick job may finish its picture though newer settings wait; otherwise a drag would show nothing.
    job.cancelled &&= performance.now() - job.since > QUICK_MS && this.next !== undefined;
    try {
      const field = await job.field(kind, Math.min(step, residuals.length - 1));
      // Together, so that the mesh is drawn once.
      this.frame.value = { mesh: preview.mesh, kind, field };
      this.run.value = job.run;
    } catch (error) {
      job.close();
      this.frame.value = { mesh: preview.mesh, kind, trouble: error instanceof Stopped ? undefined : messageOf(error) };
    }
  }
}
