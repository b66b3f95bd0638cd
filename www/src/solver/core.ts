// The solver's module on the page's own thread, for what takes no time: settings, links, estimates and charts.
// Whatever solves belongs in a SolverWorker.

import { compile } from "./download.ts";
import { instantiate, messageOf, usableVariants, type Variant, type Wasm } from "./module.ts";

const CORE_BYTES = 2 ** 30;

/** Ready before any view is drawn. */
export let core: Wasm;

/** The best build that started here. */
export let bestVariant: Variant;

/** Why a better build did not start, if one was tried. */
export let setback: string | undefined;

export async function startCore() {
  // The scalar build is for browsers without SIMD, and no cure for any other trouble.
  const variants = usableVariants().filter((variant, rank) => variant !== "scalar" || rank === 0);
  for (const variant of variants) {
    try {
      core = (await instantiate(await compile(variant), CORE_BYTES)).wasm;
      core.reportFaults("patchmg page");
      bestVariant = variant;
      return;
    } catch (error) {
      setback = messageOf(error);
    }
  }
  throw new Error(setback ?? "This browser has no WebAssembly, or has it switched off. The solver needs it.");
}
