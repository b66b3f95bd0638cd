// Calls the solver in a worker, with the types of its Rust bindings.

import { bestVariant, setback } from "./core.ts";
import { compile } from "./download.ts";
import { messageOf, type Variant, type Wasm } from "./module.ts";
import type { Reply, Request } from "./protocol.ts";

/** The pool hangs without a word if one of its workers fails to load. */
const POOL_START_MS = 6000;
const START_MS = 30_000;
/** How long a trap waits for its explanation, which comes by another way. */
const EXPLANATION_MS = 100;
/** Wasm memory never shrinks, so a worker that has grown past this is ended as soon as it holds nothing. */
const RECYCLE_BYTES = 128 * 2 ** 20;

type Arguments<F> = F extends (...args: infer A) => unknown ? A : never;
type Result<F> = F extends (...args: never[]) => infer R ? R : never;
type Class = abstract new (...args: never[]) => unknown;
type ClassName = { [K in keyof Wasm]: Wasm[K] extends Class ? K : never }[keyof Wasm];

/** An object that lives in the worker. Free it when done. */
export interface Remote<T> {
  call<K extends keyof T & string>(method: K, ...args: Arguments<T[K]>): Promise<Result<T[K]>>;
  free(): void;
}

/** What a started worker runs on. */
export interface Engine {
  variant: Variant;
  threads: number;
  /** How far its memory can grow. */
  memoryBytes: number;
  /** Why it has fewer threads than were asked for, if something went wrong. */
  setback?: string;
}

/** Leaves room for the allocator's waste, and for the rest of the device. */
export function memoryBudget(limit: number): number {
  const device = (navigator as { deviceMemory?: number }).deviceMemory ?? Infinity;
  return 0.8 * Math.min(limit, device * 2 ** 29);
}

/** The worker was ended on purpose. */
export class Stopped extends Error {
  constructor() {
    super("The solver was stopped.");
  }
}

/** The worker panicked, ran out of memory or did not start. The next call starts a new one. */
export class Crashed extends Error {}

/** One worker, from its start to its end. */
class Connection {
  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  private readonly faults = new BroadcastChannel(`patchmg ${Math.random()}`);
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private count = 0;
  private bytes = 0;
  objects = 0;
  ended?: Error;

  constructor() {
    // A thread of the pool that fails leaves the others waiting for ever, so it reports by a channel of its own.
    this.faults.onmessage = ({ data }) => this.end(new Crashed(String(data)));
    this.worker.onerror = ({ message }) =>
      this.end(new Crashed(message ? `The solver failed: ${message}` : "The solver's worker could not be downloaded."));
    this.worker.onmessage = ({ data }) => this.receive(data);
  }

  async start(variant: Variant, threads: number): Promise<Engine> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      const build = await compile(variant);
      const late = new Crashed(threads > 1 ? "The pool of threads did not start." : "The solver did not start.");
      timer = setTimeout(() => this.end(late), threads > 1 ? POOL_START_MS : START_MS);
      const memoryBytes = await this.send({ kind: "start", build, threads, faultChannel: this.faults.name });
      return { variant, threads, memoryBytes: memoryBytes as number };
    } catch (error) {
      this.end(new Crashed(messageOf(error)));
      throw this.ended;
    } finally {
      clearTimeout(timer);
    }
  }

  send(request: Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.ended) throw this.ended;
      this.worker.postMessage({ id: ++this.count, request });
      this.pending.set(this.count, { resolve, reject });
    });
  }

  private receive({ id, value, error, trapped, bytes }: Reply) {
    if (trapped) {
      setTimeout(() => this.end(new Crashed(`The solver failed: ${error}.`)), EXPLANATION_MS);
      return;
    }
    const caller = this.pending.get(id);
    this.pending.delete(id);
    if (error === undefined) caller?.resolve(value);
    else caller?.reject(new Error(error));
    this.bytes = bytes;
    this.recycle();
  }

  recycle() {
    if (this.bytes > RECYCLE_BYTES && this.objects === 0 && this.pending.size === 0) this.end(new Stopped());
  }

  end(reason: Error) {
    this.ended ??= reason;
    this.worker.terminate();
    this.faults.close();
    for (const caller of this.pending.values()) caller.reject(this.ended);
    this.pending.clear();
  }
}

/** Why threads failed on this page, so that no later worker waits for them again. */
let threadFailure: string | undefined;

/** The solver in a worker. It starts on the first call, and again after a stop or a crash. */
export class SolverWorker {
  private connection?: Connection;
  private started?: Promise<Engine>;

  /** By default it takes the best build, on all cores. */
  constructor(readonly options: { threads?: number; variant?: Variant } = {}) {}

  /** Starts the worker if need be. */
  engine(): Promise<Engine> {
    if (!this.started || this.connection?.ended) this.started = this.start();
    return this.started;
  }

  private async start(): Promise<Engine> {
    const wanted = this.options.variant ?? bestVariant;
    const variant = wanted === "threads" && threadFailure ? "simd" : wanted;
    const cores = navigator.hardwareConcurrency || 1;
    const threads = variant === "threads" ? Math.min(this.options.threads ?? cores, cores) : 1;
    const connection = new Connection();
    this.connection = connection;
    try {
      return { ...(await connection.start(variant, threads)), setback: threadFailure ?? setback };
    } catch (error) {
      if (variant !== "threads" || error instanceof Stopped || this.connection !== connection) throw error;
      threadFailure = `Threads could not be used. ${messageOf(error)}`;
      return this.start().catch((again) => {
        // One thread fares no better, so threads were not the trouble.
        if (again instanceof Crashed) threadFailure = undefined;
        throw again;
      });
    }
  }

  private async connect(): Promise<Connection> {
    await this.engine();
    return this.connection as Connection;
  }

  /** Calls a function of src/wasm. */
  async call<K extends keyof Wasm>(name: K, ...args: Arguments<Wasm[K]>): Promise<Result<Wasm[K]>> {
    return (await this.connect()).send({ kind: "call", name, args }) as Promise<Result<Wasm[K]>>;
  }

  /** Constructs a class of src/wasm. The object is lost if the worker stops, and its methods then reject. */
  async create<K extends ClassName>(name: K, ...args: ConstructorParameters<Wasm[K]>) {
    const connection = await this.connect();
    const object = Math.random();
    let freed = false;
    const remote: Remote<InstanceType<Wasm[K]>> = {
      call: (method, ...values) =>
        (freed
          ? Promise.reject(new Stopped())
          : connection.send({ kind: "method", name: method, args: values, object })) as Promise<never>,
      free() {
        if (freed) return;
        freed = true;
        connection.objects--;
        connection.recycle();
        connection.send({ kind: "free", object }).catch(() => {});
      },
    };
    connection.objects++;
    await connection.send({ kind: "create", name, args, object }).catch((error) => {
      remote.free();
      throw error;
    });
    return remote;
  }

  /** Ends whatever runs, at once, and gives the memory back. Pending calls reject with `Stopped`. */
  stop() {
    this.connection?.end(new Stopped());
  }
}
