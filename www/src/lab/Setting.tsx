// The control for one setting, made from its description in Rust.

import type { Field, Preview, Settings, Unavailable } from "#wasm";
import { Choice, Entry, type Labelled, Slider, Switch } from "../components/controls.tsx";
import { Quantity } from "../components/numbers.tsx";
import { MOST_GROUPS, NeumannGroups, RegionCoefficients } from "../files/Groups.tsx";
import { withoutParts } from "../files/open.ts";
import { changeSettings, settings } from "../shell/state.ts";
import { capitalise, LABELS, SYMBOLS, valueName } from "./words.ts";

/** The settings that have a slider, and its step; that of the jump is in decades. */
const SLIDER_STEPS: Partial<Record<keyof Settings, number>> = {
  degree: 1,
  levels: 1,
  distortion: 0.01,
  epsilon: 0.05,
  jump: 0.25,
};
/** More levels than this fit in no tab. A link can still ask for them, to get the command. */
const MOST_LEVELS = 10;

/** What belongs to one mesh, and makes no sense on the next. */
const RESETS: Partial<Record<keyof Settings, Settings>> = {
  mesh: { levels: undefined, epsilon: undefined },
  dim: { vertices: undefined, jumpCells: undefined, levels: undefined },
  distortion: { vertices: undefined },
  seed: { vertices: undefined },
};

interface Props {
  field: Field;
  /** The settings that hold, defaults included. */
  values: Settings;
  rules: Unavailable[];
  preview?: Preview;
}

export function Setting({ field, values, rules, preview }: Props) {
  const { key, kind } = field;
  const value = values[key];
  const set = (next: unknown) =>
    changeSettings({ ...RESETS[key], ...(key === "mesh" && withoutParts(settings.value)), [key]: next });
  const reason = (option?: string) => rules.find((rule) => rule.setting === key && rule.value === option)?.reason;
  const heading: Labelled = {
    label: LABELS[key] ?? capitalise(field.name.replace("-", " ")),
    symbol: SYMBOLS[key],
    unavailable: reason(),
    help: <Help field={field} />,
  };

  const step = SLIDER_STEPS[key];
  if (step && typeof value === "number") {
    const [min, max] = [kind.open ? step : (kind.min ?? 0), kind.max ?? 1];
    if (key === "jump") {
      const [low, high, at] = [min, max, value].map(Math.log10);
      const jumpTo = (decades: number) => set(Number((10 ** decades).toPrecision(2)));
      const shown = <Quantity value={value} digits={2} />;
      return (
        <Slider
          {...heading}
          min={low}
          max={high}
          step={step}
          value={at}
          shown={shown}
          spoken={`${value}`}
          onChange={jumpTo}
        />
      );
    }
    const shown = step < 1 && Number(value.toFixed(2)) === value ? value.toFixed(2) : value;
    const top = key === "levels" ? Math.max(value, Math.min(max, MOST_LEVELS)) : max;
    return <Slider {...heading} min={min} max={top} step={step} value={value} shown={shown} onChange={set} />;
  }
  if (key === "dim") {
    const options = [2, 3].map((dim) => ({ value: dim, label: `${dim}D` }));
    return <Choice {...heading} options={options} value={values.dim} onChange={set} />;
  }
  if (kind.choices) {
    const options = kind.choices.map(({ name }) => ({
      value: name,
      label: valueName(name),
      unavailable: reason(name),
    }));
    return <Choice {...heading} options={options} value={`${value}`} onChange={set} />;
  }
  if (kind.type === "switch")
    return <Switch {...heading} value={value === true} onChange={(on) => set(on || undefined)} />;

  const { regions = [], boundaries = [] } = preview ?? {};
  if (key === "mu" && regions.length <= MOST_GROUPS) return <RegionCoefficients {...heading} regions={regions} />;
  if (key === "neumann" && boundaries.length <= MOST_GROUPS)
    return <NeumannGroups {...heading} boundaries={boundaries} />;

  const list = Array.isArray(value);
  const text = (one: unknown) =>
    typeof one === "number" && one > 0 && one < 1e-3 ? one.toExponential() : [one ?? []].flat().join("; ");
  const read = (typed: string) =>
    list
      ? typed
          .split(";")
          .map((part) => part.trim())
          .filter(Boolean)
      : typed;
  return (
    <Entry
      {...heading}
      wide={list || kind.type === "formula"}
      value={text(settings.value[key])}
      placeholder={
        (list && (key === "mu" ? "1; region=2; …" : "name; name; …")) ||
        text(value) ||
        (field.default.length > 16 ? "automatic" : field.default)
      }
      onChange={(typed) => set(typed === "" ? undefined : read(typed))}
    />
  );
}

function Help({ field }: { field: Field }) {
  return (
    <>
      <p>{field.help}</p>
      {field.kind.choices?.map(({ name, help }) => (
        <p key={name}>
          <b>{valueName(name)}.</b> {help.replaceAll("`", "")}
        </p>
      ))}
      {/formula/i.test(field.kind.type) && (
        <p>
          A formula in x, y and z, such as <code>2*pi^2*sin(pi*x)</code> or <code>if(x &lt; 0.5, 1e3, 1)</code>.
        </p>
      )}
      <p>Default: {field.default}.</p>
    </>
  );
}
