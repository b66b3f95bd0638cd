// Controls for the few settings that one figure is about, within the range in which it stays quick.

import type { ComponentChildren } from "preact";
import type { Settings } from "#wasm";
import { Choice, Slider } from "../components/controls.tsx";
import { Quantity } from "../components/numbers.tsx";
import { capitalise, LABELS, SYMBOLS, valueName } from "../lab/words.ts";
import { core } from "../solver/core.ts";

export interface Knob {
  key: keyof Settings;
  /** For a slider; that of the jump counts decades. */
  range?: [min: number, max: number, step?: number];
  options?: (string | number)[];
}

interface Props {
  knobs: Knob[];
  values: Settings;
  onChange(changes: Settings): void;
  /** Further controls, which come first. */
  children?: ComponentChildren;
}

export function Knobs({ knobs, values, onChange, children }: Props) {
  const [complete, fields] = [core.completeSettings(values), core.fields()];
  const rules = core.unavailable(complete);
  const control = ({ key, range: [min, max, step = 1] = [0, 1], options }: Knob) => {
    const reason = (value?: unknown) => rules.find((rule) => rule.setting === key && rule.value === value)?.reason;
    const heading = {
      label: LABELS[key] ?? capitalise(key),
      symbol: SYMBOLS[key],
      help: fields.find((field) => field.key === key)?.help.replaceAll("`", ""),
      unavailable: reason(),
    };
    const set = (value: unknown) => onChange({ [key]: value });
    if (options) {
      const named = options.map((value) => ({
        value,
        label: key === "dim" ? `${value}D` : valueName(`${value}`),
        unavailable: reason(value),
      }));
      return <Choice key={key} {...heading} options={named} value={complete[key] as string} onChange={set} />;
    }
    const value = complete[key] as number | undefined;
    const slider = { ...heading, min, max, step, spoken: `${value ?? "automatic"}` };
    if (value === undefined) return <Slider key={key} {...slider} value={0.5} shown="automatic" onChange={set} />;
    if (key !== "jump") {
      return <Slider key={key} {...slider} value={value} shown={value.toFixed(step < 1 ? 2 : 0)} onChange={set} />;
    }
    const jumpTo = (decades: number) => set(Number((10 ** decades).toPrecision(2)));
    return (
      <Slider key={key} {...slider} value={Math.log10(value)} shown={<Quantity value={value} />} onChange={jumpTo} />
    );
  };
  return (
    <div class="knobs">
      {children}
      {knobs.map(control)}
    </div>
  );
}
