// Calls the solver in a worker, with the types of its Rust bindings.

import { Connection, Crashed, Stopped } from "./connection.ts";
import { bestVariant, fallbackReason, isOpening } from "./core.ts";
import { messageOf, type Variant, type Wasm } from "./module.ts";

export { Crashed, Stopped };

type Arguments<F> = F extends (...args: infer A) => unknown ? A : never;
type Result<F> = F extends (...args: never[]) => infer R ? R : never;
/** The arguments and the result of a class, or of a function that makes one of its objects. */
type Making<F> = F extends new (...args: infer A) => infer R ? [A, R] : [Arguments<F>, Result<F>];

/** An object that lives in the worker. Free it when done. */
export interface Remote<T> {
  call<K extends keyof T & string>(method: K, ...args: Arguments<T[K]>): Promise<Result<T[K]>>;
  free(): void;
}

/** The threads and memory that a started worker has. */
export interface Engine {
  threads: number;
  /** How far its memory can grow. */
  memoryBytes: number;
  /** Why it has fewer threads than were asked for, if something went wrong. */
  fallbackReason?: string;
}

/** Leaves room for the allocator's waste, and for the rest of the device. */
export function memoryBudget(limit: number): number {
  const device = (navigator as { deviceMemory?: number }).deviceMemory ?? Infinity;
  return 0.8 * Math.min(limit, device * 2 ** 29);
}

/** Why threads failed on this page, so that no later worker waits for them again. */
let threadFailure: string | undefined;

/** The solver in a worker. It starts on the first call, and again after a stop or a crash. */
export class SolverWorker {
  private connection?: Connection;
  private started?: Promise<Engine>;
  private ready?: Engine;
  private disposed = false;

  private isOpening: boolean;

  /** By default it takes the best build, on all cores. With `opening`, it keeps to the module that the page opened with. */
  constructor(readonly options: { threads?: number; variant?: Variant; opening?: boolean } = {}) {
    this.isOpening = isOpening && !!options.opening;
  }

  /** Makes sure that it has all the functions. That stops a worker which runs the opening module. */
  complete() {
    if (this.isOpening) this.stop();
    this.isOpening = false;
  }

  /** Starts the worker if need be. */
  engine(): Promise<Engine> {
    if (!this.started || this.connection?.ended) this.started = this.start();
    return this.started;
  }

  /** What the worker has, if it is running. */
  get running(): Engine | undefined {
    return this.connection?.ended ? undefined : this.ready;
  }

  private async start(): Promise<Engine> {
    if (this.disposed) throw new Stopped();
    this.ready = undefined;
    const wanted = this.options.variant ?? bestVariant;
    const variant = wanted === "threads" && threadFailure ? "simd" : wanted;
    const cores = navigator.hardwareConcurrency || 1;
    const threads = variant === "threads" ? Math.min(this.options.threads ?? cores, cores) : 1;
    const connection = new Connection();
    this.connection = connection;
    try {
      const memoryBytes = await connection.start(variant, this.isOpening, threads);
      this.ready = { threads, memoryBytes, fallbackReason: threadFailure ?? fallbackReason };
      return this.ready;
    } catch (error) {
      if (variant !== "threads" || error instanceof Stopped || this.connection !== connection) throw error;
      threadFailure = `Threads could not be used. ${messageOf(error)}`;
      return this.start().catch((again) => {
        // One thread failed too, so threads were not the cause.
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

  /**
   * Makes an object of src/wasm, without waiting for the worker: if it refuses, the methods reject with its reason.
   * They also reject once the worker has stopped.
   */
  async create<K extends keyof Wasm>(name: K, ...args: Making<Wasm[K]>[0]) {
    await this.engine();
    return this.createAtOnce(name, ...args);
  }

  /** As `create`, in a worker that is `running`. */
  createAtOnce<K extends keyof Wasm>(name: K, ...args: Making<Wasm[K]>[0]) {
    const connection = this.connection as Connection;
    const object = Math.random();
    const created = connection.send({ kind: "create", name, args, object });
    created.catch(() => {});
    connection.objects++;
    let freed = false;
    const remote: Remote<Making<Wasm[K]>[1]> = {
      async call(method, ...values) {
        if (freed) throw new Stopped();
        const answer = connection.send({ kind: "method", name: method, args: values, object });
        return (await Promise.all([created, answer]))[1] as never;
      },
      free() {
        if (freed) return;
        freed = true;
        connection.objects--;
        connection.recycle();
        connection.send({ kind: "free", object }).catch(() => {});
      },
    };
    return remote;
  }

  /** Pending calls reject with `Stopped` at once. The browser may let a call in progress compute for 2 s more. */
  stop() {
    this.connection?.end(new Stopped());
  }

  /** Stops for good, so that work which was waiting for something else cannot start a worker that nobody owns. */
  dispose() {
    this.disposed = true;
    this.stop();
  }
}
