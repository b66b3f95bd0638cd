import { useMemo } from "preact/hooks";
import type { Field, Settings } from "#wasm";
import { openSettings, settings } from "../shell/state.ts";
import { core } from "../solver/core.ts";
import { Setting } from "./Setting.tsx";

/** These stay in view on a phone. */
const MAIN = ["degree", "distortion", "jump"];
const MESH = ["mesh", "dim"];
/** Shown only where they apply. */
const REFINEMENT = ["levels", "epsilon"];
const METHOD = ["local", "solver", "tuned"];
/** These are set on the mesh itself. */
const POINTED = ["vertices", "jump-cells"];
/** The rest are folded away, under these titles, by their groups in the table of settings. */
const FOLDED = { Equation: ["Equation", "Mesh"], Multigrid: ["Multigrid"], Iteration: ["Iteration"] };

interface Props {
  /** The names of the only settings to show. */
  only?: string[];
  /** The complete settings of the last run, which tell what tuning chose. */
  chosen?: Settings;
}

export function Controls({ only, chosen }: Props) {
  const fields = useMemo(() => core.fields().filter(({ name }) => !POINTED.includes(name)), []);
  const given = settings.value;
  const { values, rules } = useMemo(() => {
    const values = core.completeSettings({ ...(given.tuned && chosen?.tuned && chosen), ...given });
    return { values, rules: core.unavailable(values) };
  }, [given, given.tuned && chosen]);

  const control = (field: Field) => <Setting key={field.key} field={field} values={values} rules={rules} />;
  const named = (names: string[]) => names.flatMap((name) => fields.filter((field) => field.name === name));
  const applies = (field: Field) => rules.every((rule) => rule.setting !== field.key || rule.value);
  if (only) return <div class="lab-controls chosen">{named([...new Set(only)]).map(control)}</div>;

  const rest = fields.filter(({ name }) => ![...MAIN, ...MESH, ...REFINEMENT, ...METHOD].includes(name));
  return (
    <section class="lab-controls" aria-label="Settings">
      <div class="main-sliders">{named(MAIN).map(control)}</div>
      <div class="control-group">{[...named(MESH), ...named(REFINEMENT).filter(applies)].map(control)}</div>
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
      <button type="button" class="quiet reset" onClick={() => openSettings({})}>
        Reset to the defaults
      </button>
    </section>
  );
}
