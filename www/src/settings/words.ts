// The names that the page gives to settings and their values.

import type { Settings } from "#wasm";
import { core } from "../solver/core.ts";

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Where the name of a setting will not do as its label. */
export const LABELS: Partial<Record<keyof Settings, string>> = {
  dim: "Dimension",
  epsilon: "Uniformity",
  rhs: "Source",
  mu: "Coefficient",
  dirichlet: "Boundary value",
  neumann: "No flux on",
  exact: "Exact solution",
  local: "Local smoother",
  cycles: "Local cycles",
  omega: "Damping",
  coarse: "Coarse solver",
  maxIterations: "Most iterations",
};

export const SYMBOLS: Partial<Record<keyof Settings, string>> = {
  degree: "p",
  levels: "L",
  distortion: "δ",
  epsilon: "ε",
  jump: "μ",
  rhs: "f",
  mu: "μ",
  omega: "ω",
};

export function valueName(value: string): string {
  return ["cg", "fcg", "gmres"].includes(value) ? value.toUpperCase() : capitalise(value);
}

export function isSinglePatch({ mesh = "patch" }: Settings): boolean {
  return mesh === "patch" || mesh === "simplex";
}

/** Names each run by the settings in which the runs differ. */
export function nameRuns(runs: { settings: Settings }[]): string[] {
  if (runs.length < 2) return runs.map(() => "");
  const all = runs.map(({ settings }) => ({ ...core.completeSettings(settings), threads: settings.threads }));
  const given = new Set(runs.flatMap((run) => Object.keys(run.settings)) as (keyof Settings)[]);
  const differing = [...given].filter((key) => new Set(all.map((one) => JSON.stringify(one[key]))).size > 1);
  const describe = (key: keyof Settings, value: unknown, run: number) => {
    if (key === "vertices") return (value as unknown[]).length > 0 ? `dragged (${run + 1})` : "not dragged";
    if (key === "dim") return `${value}D`;
    if (key === "tuned") return value ? "tuned" : "not tuned";
    if (key === "mesh" || key === "local" || key === "solver") return valueName(`${value}`);
    const text =
      typeof value === "number" && value >= 1e4 ? value.toExponential().replace("+", "") : (value ?? "default");
    return `${SYMBOLS[key] ?? key.replace(/[A-Z]/, (letter) => ` ${letter.toLowerCase()}`)} = ${text}`;
  };
  const keys = differing.length > 0 ? differing : (["degree"] as const);
  return all.map((one, run) => keys.map((key) => describe(key, one[key], run)).join(", "));
}
