import { useComputed } from "@preact/signals";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Preview } from "#wasm";
import { Folded } from "../components/Folded.tsx";
import { lazy } from "../components/lazy.tsx";
import { Controls, gistOf } from "../settings/Controls.tsx";
import { withoutIdle } from "../settings/idle.ts";
import { meshName, PROBLEMS } from "../solver/meshes.ts";
import { isOn, linkTo, page, settings } from "../state.ts";
import { Caption } from "./Caption.tsx";
import { ConvergencePanel } from "./ConvergencePanel.tsx";
import { Export } from "./Export.tsx";
import { FieldPanel } from "./FieldPanel.tsx";
import { FIELD_KINDS, type FieldKind } from "./job.ts";
import { Outcome } from "./Outcome.tsx";
import { usePlayback } from "./playback.ts";
import { Runner } from "./runner.ts";

const Answers = lazy(() => import("./Answers.tsx"), "The table of answers");

const ExercisePanel = lazy(() => import("../lessons/ExercisePanel.tsx"), "The exercise");

/** The settings, the mesh with its field, and the convergence of the run. */
export function Lab() {
  const runner = useMemo(() => new Runner(), []);
  // A plain effect is never set up if the lab is left before its first paint, when the solver has already started.
  useLayoutEffect(() => {
    // An exercise has settings that the student does not see, and should not be warned about.
    const unsubscribe = settings.subscribe((next) => runner.solve(page.peek().exercise ? withoutIdle(next) : next));
    return () => {
      unsubscribe();
      runner.dispose();
    };
  }, []);

  const { exercise } = page.value;
  const kind = FIELD_KINDS.find((name) => name === page.value.field) ?? "solution";
  // Each part reads the signals that it shows, so that a change draws only those parts again.
  const lab = (
    <div class="lab" aria-busy={runner.busy}>
      {!isOn("embed") && !exercise && <Intro />}
      <Outcome runner={runner} />
      <LabControls runner={runner} />
      <Figure runner={runner} kind={kind} />
    </div>
  );
  if (!exercise) return lab;
  return (
    <div class="with-exercise">
      <Exercise name={exercise} runner={runner} />
      {lab}
    </div>
  );
}

function Exercise({ name, runner }: { name: string; runner: Runner }) {
  return <ExercisePanel name={name} report={runner.run.value?.report} />;
}

/** Says what the page is, or what a sample's problem is. */
function Intro() {
  const problem = settings.value.rhs && PROBLEMS.find(({ mesh }) => mesh === settings.value.mesh);
  if (problem) return <p class="intro">{problem.text}</p>;
  return (
    <p class="intro">
      PatchMG solves a heat-flow problem by multigrid, live as you move the sliders.{" "}
      <a href={linkTo({ view: "lessons" }, {})}>Learn how in the lessons.</a>
    </p>
  );
}

/** Fluxes and extremes mean nothing under a random load, and a link that picks the controls is about something else. */
function hasAnswers({ run }: Runner): boolean {
  const solved = run.value?.preview?.settings;
  if (!solved || run.value?.message !== undefined) return false;
  const isPosed = solved.rhs !== "random" && solved.start !== "random";
  return !!solved.probe?.length || (isPosed && (page.value.controls === undefined || !!meshName(solved)));
}

function LabControls({ runner }: { runner: Runner }) {
  const only = page.value.controls?.split(",") ?? (isOn("embed") ? ["degree", "distortion", "jump"] : undefined);
  // While the next run is set up, or if it is refused, the groups of the mesh stay in their lists. Most previews tell
  // the controls nothing new, and then they are not drawn again.
  const latest = useComputed(() => runner.run.value?.preview);
  const last = useRef<{ preview: Preview; gist: string }>(undefined);
  const preview = useComputed(() => {
    const preview = latest.value;
    const gist = preview && gistOf(preview);
    if (gist && gist !== last.current?.gist) last.current = { preview, gist };
    return last.current?.preview;
  }).value;
  return (
    <Controls only={only} preview={preview}>
      <Folded title="Save and export">{() => <Export runner={runner} />}</Folded>
    </Controls>
  );
}

function Figure({ runner, kind }: { runner: Runner; kind: FieldKind }) {
  const run = runner.run.value;
  const playback = usePlayback(settings, (run?.residuals.length ?? 0) - 1, runner.busy);
  useLayoutEffect(() => runner.show({ kind, step: playback.step }), [kind, playback.step]);
  return (
    <>
      <div class="lab-panels">
        <FieldPanel frame={runner.frame.value} run={run} kind={kind} />
        <ConvergencePanel run={run} playback={playback} />
        {hasAnswers(runner) && <Answers report={run?.report} />}
      </div>
      <Caption run={run} kind={kind} />
    </>
  );
}
