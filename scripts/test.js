// Runs every check, the quickest first. `npm test -- lint browser` runs only those.

import { fail, run, runPackage } from "./shell.js";
import { buildSite } from "./site.js";
import {
  ensureChromium,
  ensureFirefox,
  ensureNodeModules,
  ensureRustLinters,
  ensureWasmPack,
  ensureWasmTools,
} from "./tools.js";
import { buildWasm, cargoOptions } from "./wasm.js";

/** @type {Record<string, () => void | Promise<void>>} */
const CHECKS = {
  lint() {
    ensureRustLinters();
    runPackage(["biome", "ci", "--error-on-warnings"]);
    run(["cargo", "fmt", "--all", "--check"]);
    run(["cargo", "clippy", "--workspace", "--all-targets", "--", "-D", "warnings"]);
  },

  native() {
    run(["cargo", "test"]);
  },

  async types() {
    // The page's types come from the bindings.
    await buildWasm(["simd"]);
    for (const project of [".", "www/service-worker", "js"]) runPackage(["tsc", "--noEmit", "--project", project]);
  },

  wasm() {
    ensureChromium();
    ensureWasmPack();
    const pack = ["wasm-pack", "test", "--headless", "--chrome", "--mode", "no-install", "wasm"];
    run([...pack, ...cargoOptions("simd")], { ...ensureWasmTools(), WASM_BINDGEN_TEST_TIMEOUT: "120" });
  },

  async browser() {
    ensureChromium();
    ensureFirefox();
    await buildSite();
    runPackage(["playwright", "test"]);
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS);
for (const name of chosen) {
  if (!Object.hasOwn(CHECKS, name)) fail(`There is no check "${name}". Choose from ${Object.keys(CHECKS).join(", ")}.`);
}
ensureNodeModules();
for (const name of chosen) {
  console.log(`\n== ${name} ==`);
  await CHECKS[name]();
}
console.log(`\nPassed: ${chosen.join(", ")}`);
