import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { Field, Preview } from "#wasm";
import { MeshFile } from "../files/MeshFile.tsx";
import { meshName } from "../files/meshes.ts";
import { openSettings, settings } from "../shell/state.ts";
import { core } from "../solver/core.ts";
import { Setting } from "./Setting.tsx";

/** These stay in view on a phone. */
const MAIN = ["degree", "distortion", "jump"];
/** Shown only where they apply. */
const REFINEMENT = ["dim", "levels", "epsilon"];
const METHOD = ["local", "solver", "tuned"];
/** These are set on the mesh itself. */
const POINTED = ["vertices", "jump-cells"];
/** The rest are folded away, under these titles, by their groups in the table of settings. */
const FOLDED = { Equation: ["Equation", "Mesh"], Multigrid: ["Multigrid"], Iteration: ["Iteration"] };

interface Props {
  /** The names of the only settings to show. */
  only?: string[];
  /** That of the last run, which tells what tuning chose and what the mesh's parts are called. */
  preview?: Preview;
  /** Further sections, after the settings. */
  children?: ComponentChildren;
}

export function Controls({ only, preview, children }: Props) {
  const chosen = preview?.settings;
  const fields = useMemo(() => core.fields().filter(({ name }) => !POINTED.includes(name)), []);
  const given = settings.value;
  const { values, rules } = useMemo(() => {
    const values = core.completeSettings({ ...(given.tuned && chosen?.tuned && chosen), ...given });
    // Only a worker knows how many threads "all" are.
    return { values: { ...values, threads: given.threads }, rules: core.unavailable(values) };
  }, [given, given.tuned && chosen]);

  const control = (field: Field) => (
    <Setting key={field.key} field={field} values={values} rules={rules} preview={preview} />
  );
  const named = (names: string[]) => names.flatMap((name) => fields.filter((field) => field.name === name));
  const applies = (field: Field) =>
    !(field.key === "dim" && meshName(given)) && rules.every((rule) => rule.setting !== field.key || rule.value);
  if (only) return <div class="lab-controls chosen">{named([...new Set(only)]).map(control)}</div>;

  const rest = fields.filter(({ name }) => ![...MAIN, "mesh", ...REFINEMENT, ...METHOD].includes(name));
  return (
    <section class="lab-controls" aria-label="Settings">
      <div class="main-sliders">{named(MAIN).map(control)}</div>
      <div class="control-group">
        {named(["mesh"]).map(control)}
        <MeshFile />
        {named(REFINEMENT).filter(applies).map(control)}
      </div>
      <div class="control-group">{named(METHOD).map(control)}</div>
      {Object.entries(FOLDED).map(([title, groups]) => {
        const inside = groups.flatMap((group) => rest.filter((field) => field.group === group));
        const changed = inside.filter(({ key }) => given[key] !== undefined).length;
        return (
          <details key={title}>
            <summary>
              {title}
              {changed > 0 && <span class="changed">{changed} set</span>}
            </summary>
            <div class="control-group">{inside.map(control)}</div>
          </details>
        );
      })}
      {children}
      <button type="button" class="quiet reset" onClick={() => openSettings({})}>
        Reset to the defaults
      </button>
    </section>
  );
}
