// The controls that change the settings in the link.

import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { Field, Preview, Settings } from "#wasm";
import { Folded } from "../components/Folded.tsx";
import { lazy } from "../components/lazy.tsx";
import { core } from "../solver/core.ts";
import { withoutMeshParts } from "../solver/entries.ts";
import { meshName } from "../solver/meshes.ts";
import { changeSettings, openSettings, settings } from "../state.ts";
import { MeshFile } from "./MeshFile.tsx";
import { MAX_GROUPS } from "./Regions.tsx";
import { BOUNDARY_KEYS, type Offer, Setting } from "./Setting.tsx";

const Boundaries = lazy(() => import("./Boundaries.tsx"), "The list of boundary conditions");

/** These stay in view on a phone. */
const MAIN = ["degree", "distortion", "jump"];
const REFINEMENT = ["dim", "levels", "epsilon"];
const METHOD = ["tuned", "solver", "local"];
/** These are set on the mesh itself. */
const SET_ON_MESH = ["vertices", "jump-cells"];
/** The rest are folded away under their groups in the table of settings. Too few of the mesh's are left for a section. */
const sectionOf = ({ group }: Field) => (group === "Mesh" ? "Equation" : group);

/** The settings that have a slider, and its step; that of the jump is in decades. */
const SLIDER_STEPS: Partial<Record<keyof Settings, number>> = {
  degree: 1,
  levels: 1,
  distortion: 0.01,
  epsilon: 0.05,
  jump: 0.25,
};
/** No tab has the memory for more levels than this. A link can still ask for them, to get the command. */
const MAX_LEVELS = 10;

function offer({ key, kind: { open, min = 0, max = 1 } }: Field, { levels = 1, mesh }: Settings): Offer {
  const step = SLIDER_STEPS[key];
  if (!step) return key === "dim" ? { options: mesh === "grid" ? [1, 2, 3] : [2, 3] } : {};
  if (key === "jump") return { range: [Math.log10(min), Math.log10(max), step] };
  return { range: [open ? step : min, key === "levels" ? Math.max(levels, Math.min(max, MAX_LEVELS)) : max, step] };
}

/** What else a change must clear, since it belonged to the old mesh. */
function resets(key: keyof Settings, value: unknown, now: Settings): Settings {
  const { dim = 2, mesh } = core.completeSettings(now);
  const shape = { vertices: undefined, jumpCells: undefined, levels: undefined, probe: undefined };
  if (key === "mesh") return { ...withoutMeshParts(now), ...shape, epsilon: undefined, ...(dim === 1 && { dim: 2 }) };
  if (key === "dim") return { ...(Number(value) < dim && withoutMeshParts(now)), ...shape, ...(dim === 1 && { mesh }) };
  return key === "distortion" || key === "seed" ? { vertices: undefined } : {};
}

/** The part of these settings that says how to solve. */
function methodOf(all: Settings): Settings {
  const problem = core.withoutSolver(all);
  return Object.fromEntries(Object.entries(all).filter(([key]) => !(key in problem)));
}

function change(key: keyof Settings, value: unknown) {
  const now = settings.value;
  const usual = core.completeSettings({ ...now, [key]: undefined });
  // A mesh file is tuned only while no solver setting is given. Changing one must not throw out the rest of the choice.
  const keepsTuning = usual.tuned && value !== undefined && key in methodOf({ [key]: value });
  const isUsualSwitch = typeof value === "boolean" && usual[key] === value;
  changeSettings({
    ...resets(key, value, now),
    ...(keepsTuning && { tuned: true }),
    [key]: isUsualSwitch ? undefined : value,
  });
}

/** All that the controls take from a preview, as text to compare. */
export function gistOf({ settings, isCurved, regions, boundaries }: Preview): string {
  const groups = [regions, boundaries].map((list) => list.map(({ name, isInterior }) => [name, isInterior]));
  return JSON.stringify([settings.tuned && methodOf(settings), isCurved, groups]);
}

interface Props {
  /** The names of the only settings to show. */
  only?: string[];
  /** The preview of the last run, which tells what tuning chose and what the mesh's parts are called. */
  preview?: Preview;
  /** Further sections, after the settings. */
  children?: ComponentChildren;
}

export function Controls({ only, preview, children }: Props) {
  const chosen = preview?.settings;
  const fields = useMemo(() => core.fields().filter(({ name }) => !SET_ON_MESH.includes(name)), []);
  const given = settings.value;
  const isTuned = given.tuned ?? (meshName(given) !== undefined && core.completeSettings(given).tuned);
  const { values, rules } = useMemo(() => {
    const values = core.completeSettings({
      ...(isTuned && chosen?.tuned && methodOf(chosen)),
      ...given,
      tuned: isTuned,
    });
    // Only a worker knows how many threads "all" are.
    return { values: { ...values, threads: given.threads }, rules: core.unavailable({ ...values, tuned: false }) };
  }, [given, isTuned && chosen]);

  const control = (field: Field) => (
    <Setting
      key={field.key}
      {...{ field, given, values, rules, preview }}
      {...offer(field, values)}
      onChange={(value) => change(field.key, value)}
    />
  );
  const named = (names: string[]) => names.flatMap((name) => fields.filter((field) => field.name === name));
  if (only) return <div class="lab-controls chosen">{named([...new Set(only)]).map(control)}</div>;

  const isFile = meshName(given) !== undefined;
  /** Rust knows which settings have no effect beside the others. Only the preview knows the mesh file. */
  function whereItHasEffect(field: Field) {
    const { key, label } = field;
    if (isFile && key === "dim") return undefined;
    if (isFile && key === "geometry" && !preview?.isCurved && given.geometry !== "straight") return undefined;
    const idle = rules.find((rule) => rule.setting === key && !rule.value);
    if (!idle) return control(field);
    return (
      given[key] !== undefined && (
        <p key={key} class="reason">
          {label} is set, to no effect: {idle.reason}.{" "}
          <button type="button" class="plain" onClick={() => change(key, undefined)}>
            Clear it
          </button>
        </p>
      )
    );
  }

  const groups = preview?.boundaries ?? [];
  const hasList = groups.length <= MAX_GROUPS;
  const boundaries = hasList && <Boundaries groups={groups} />;
  const isListed = ({ key }: Field) => hasList && BOUNDARY_KEYS.includes(key);
  const rest = fields.filter(
    (field) => ![...MAIN, "mesh", ...REFINEMENT, ...METHOD].includes(field.name) && !(isFile && isListed(field)),
  );

  function section(title: string) {
    const inside = rest.filter((field) => sectionOf(field) === title);
    const [own, others] = [true, false].map((wanted) =>
      inside.filter((field) => !field.advanced && !isListed(field) && (field.group === title) === wanted),
    );
    const advanced = inside.filter((field) => field.advanced);
    return (
      <Folded key={title} title={<Counted title={title} fields={inside} />}>
        {() => (
          <>
            {own.map(whereItHasEffect)}
            {inside.some(isListed) && boundaries}
            {others.map(whereItHasEffect)}
            {advanced.some(whereItHasEffect) && (
              <Folded title={<Counted title="More" fields={advanced} />}>{() => advanced.map(whereItHasEffect)}</Folded>
            )}
          </>
        )}
      </Folded>
    );
  }

  return (
    <section class="lab-controls" aria-label="Settings">
      <div class="main-sliders">{named(MAIN).map(control)}</div>
      <div class="control-group">
        {named(["mesh"]).map(control)}
        <MeshFile />
        {named(REFINEMENT).map(whereItHasEffect)}
      </div>
      {isFile && hasList && <div class="control-group">{boundaries}</div>}
      <div class="control-group">{named(METHOD).map(whereItHasEffect)}</div>
      {[...new Set(rest.map(sectionOf))].map(section)}
      {children}
      <button type="button" class="quiet reset" onClick={() => openSettings({})}>
        Reset to the defaults
      </button>
    </section>
  );
}

/** A section's title, and how many of its settings are given. */
function Counted({ title, fields }: { title: string; fields: Field[] }) {
  const count = fields.filter(({ key }) => settings.value[key] !== undefined).length;
  return (
    <>
      {title}
      {count > 0 && <span class="changed">{count} set</span>}
    </>
  );
}
