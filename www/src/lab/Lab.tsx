import { useLayoutEffect, useMemo } from "preact/hooks";
import { Controls } from "../settings/Controls.tsx";
import { isOn, page, settings } from "../state.ts";
import { Caption } from "./Caption.tsx";
import { ConvergencePanel } from "./ConvergencePanel.tsx";
import { Export } from "./Export.tsx";
import { FieldPanel } from "./FieldPanel.tsx";
import { FIELD_KINDS } from "./job.ts";
import { Outcome } from "./Outcome.tsx";
import { usePlayback } from "./playback.ts";
import { Runner } from "./runner.ts";

/** The settings, the mesh with its field, and the convergence of the run. */
export function Lab() {
  const runner = useMemo(() => new Runner(), []);
  const [run, busy] = [runner.run.value, runner.busy.value];
  const kind = FIELD_KINDS.find((name) => name === page.value.field) ?? "solution";
  const playback = usePlayback(settings.value, (run?.residuals.length ?? 0) - 1, busy);

  useLayoutEffect(() => runner.solve(settings.value), [settings.value]);
  useLayoutEffect(() => runner.show({ kind, step: playback.step }), [kind, playback.step]);
  // A plain effect is never set up if the lab is left before its first paint, when the solver has already started.
  useLayoutEffect(() => () => runner.dispose(), []);

  const controls = page.value.controls?.split(",") ?? (isOn("embed") ? ["degree", "distortion", "jump"] : undefined);
  return (
    <div class="lab" aria-busy={busy}>
      <Outcome runner={runner} />
      <Controls only={controls} preview={run?.preview}>
        <Export runner={runner} />
      </Controls>
      <div class="lab-panels">
        <FieldPanel frame={runner.frame.value} run={run} kind={kind} />
        <ConvergencePanel run={run} playback={playback} />
      </div>
      <Caption run={run} kind={kind} />
    </div>
  );
}
