import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { SolverWorker } from "./client.ts";
import { messageOf } from "./module.ts";

/** For short work, such as the figures of a lesson. Never stop it: others may be using it. */
export const sharedWorker = new SolverWorker();

/** A worker of the component's own, which ends with it. */
export function useWorker(threads?: number): SolverWorker {
  const worker = useMemo(() => new SolverWorker({ threads }), [threads]);
  useLayoutEffect(() => () => worker.dispose(), [worker]);
  return worker;
}

export interface Task<T> {
  /** The last result; it stays while the next is computed. */
  value?: T;
  error?: string;
  busy: boolean;
}

/** Runs `task` whenever `inputs` change, one at a time. The newest inputs win, and older ones are skipped or aborted. */
export function useTask<T>(task: (signal: AbortSignal) => Promise<T>, inputs: unknown[]): Task<T> {
  const [state, setState] = useState<Task<T>>({ busy: true });
  const queue = useRef(Promise.resolve());
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    setState(({ value }) => ({ value, busy: true }));
    queue.current = queue.current.then(async () => {
      try {
        if (signal.aborted) return;
        // A result that was overtaken is still newer than the one on screen.
        setState({ value: await task(signal), busy: signal.aborted });
      } catch (error) {
        if (!signal.aborted) setState(({ value }) => ({ value, error: messageOf(error), busy: false }));
      }
    });
    return () => controller.abort();
  }, inputs);
  return state;
}
