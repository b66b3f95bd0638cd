// Holds one instance of the solver, with its pool of threads, and calls whatever a SolverWorker asks for.

import { instantiate, messageOf } from "./module.ts";
import type { Reply, Request } from "./protocol.ts";

/** All that 32-bit wasm can address. */
const MEMORY_BYTES = 2 ** 32;

type Exports = Record<string, (...args: unknown[]) => unknown>;

let functions: Exports;
let memory: WebAssembly.Memory | undefined;
const objects = new Map<number, Exports>();

async function start({ build, threads, faultChannel }: Request & { kind: "start" }) {
  const instance = await instantiate(build, MEMORY_BYTES);
  instance.wasm.reportFaults(faultChannel);
  functions = instance.wasm as unknown as Exports;
  memory = instance.memory;
  if (threads > 1) await functions.initThreadPool(threads);
  return instance.limit;
}

function perform(request: Request): unknown {
  switch (request.kind) {
    case "start":
      return start(request);
    case "call":
      return functions[request.name](...request.args);
    case "create":
      objects.set(request.object, Reflect.construct(functions[request.name], request.args));
      return undefined;
    case "method":
      return objects.get(request.object)?.[request.name](...request.args);
    case "free":
      objects.get(request.object)?.free();
      return objects.delete(request.object);
  }
}

addEventListener("message", async ({ data: { id, request } }: MessageEvent<{ id: number; request: Request }>) => {
  const reply = (result: Partial<Reply>) => postMessage({ id, bytes: memory?.buffer.byteLength ?? 0, ...result });
  try {
    reply({ value: await perform(request) });
  } catch (error) {
    reply({
      error: messageOf(error),
      trapped: error instanceof WebAssembly.RuntimeError || error instanceof RangeError,
    });
  }
});
