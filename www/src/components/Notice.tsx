import type { ComponentChildren } from "preact";

interface Props {
  /** An error is read out at once by screen readers. */
  kind?: "note" | "error";
  action?: [label: string, act: () => void];
  children: ComponentChildren;
}

/** A message in words, with a way on where there is one. */
export function Notice({ kind = "note", action, children }: Props) {
  return (
    <div class={`notice ${kind}`} role={kind === "error" ? "alert" : "note"}>
      <div>{children}</div>
      {action && (
        <button type="button" class="button" onClick={action[1]}>
          {action[0]}
        </button>
      )}
    </div>
  );
}
