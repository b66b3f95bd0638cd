import type { ComponentChildren } from "preact";
import { Notice } from "../components/Notice.tsx";
import type { Task } from "../solver/hooks.ts";

interface Props<T> {
  task: Task<T>;
  /** The room to keep free until the first result, in rem. */
  height?: number;
  children(value: T): ComponentChildren;
}

/** What a task has found so far, or why it has failed. */
export function Pending<T>({ task: { value, error, busy }, height = 18, children }: Props<T>) {
  return (
    <div class={error && value !== undefined ? "pending stale" : "pending"} aria-busy={busy}>
      {error && <Notice kind="error">{error}</Notice>}
      {value !== undefined && children(value)}
      {value === undefined && !error && (
        <p class="waiting" style={{ height: `${height}rem` }}>
          Solving…
        </p>
      )}
    </div>
  );
}
