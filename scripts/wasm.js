// Builds the solver as WebAssembly, into pkg/<variant>.
// While developing, `npm run wasm -- simd` builds just one variant, incrementally.

import { createHash } from "node:crypto";
import { appendFileSync, copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail, root, run } from "./shell.js";
import { ensureNodeModules, ensureWasmTools } from "./tools.js";

export const VARIANTS = ["threads", "simd", "scalar"];

/**
 * The options that make cargo build a variant.
 * @param {string} variant
 */
export function cargoOptions(variant) {
  const configs = [...new Set(["scalar", variant])].flatMap((name) => [
    "--config",
    join(root, `wasm/config/${name}.toml`),
  ]);
  return ["--profile", "wasm", ...configs, ...(variant === "threads" ? ["--features", "threads"] : [])];
}

/**
 * Asks the module for the types of its settings and reports, and adds them to those of its functions.
 * @param {string} folder
 */
async function declareTypes(folder) {
  // The threaded build listens on `self` as it loads.
  Object.assign(globalThis, { self: new EventTarget() });
  const wasm = await import(pathToFileURL(join(folder, "patchmg.js")).href);
  wasm.initSync({ module: readFileSync(join(folder, "patchmg_bg.wasm")) });
  Reflect.deleteProperty(globalThis, "self");
  appendFileSync(join(folder, "patchmg.d.ts"), wasm.typescript());
  copyFileSync(join(folder, "patchmg.d.ts"), join(root, "pkg/patchmg.d.ts"));
}

/** Quicker to build again after an edit, but larger and a little slower. */
const INCREMENTAL = ["incremental=true", "codegen-units=256"].flatMap((setting) => [
  "--config",
  `profile.wasm.package.patchmg.${setting}`,
]);

/**
 * @param {string[]} variants
 * @param {string[]} options further options for cargo
 */
export async function buildWasm(variants = VARIANTS, options = []) {
  const env = ensureWasmTools();
  for (const variant of variants) {
    if (!VARIANTS.includes(variant)) fail(`There is no wasm build "${variant}". Choose from ${VARIANTS.join(", ")}.`);
    console.log(`Building the ${variant} wasm`);
    run(
      [
        "cargo",
        "build",
        "-p",
        "patchmg-wasm",
        "--target",
        "wasm32-unknown-unknown",
        ...cargoOptions(variant),
        ...options,
      ],
      env,
    );

    const linked = join(root, "target/wasm/wasm32-unknown-unknown/wasm/patchmg_wasm.wasm");
    const folder = join(root, "pkg", variant);
    const stamp = join(folder, "source.sha256");
    const hash = createHash("sha256").update(readFileSync(linked)).digest("hex");
    if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) continue;
    rmSync(folder, { recursive: true, force: true });
    const trim = ["--remove-name-section", "--remove-producers-section", "--omit-default-module-path"];
    run(["wasm-bindgen", "--target", "web", "--out-name", "patchmg", "--out-dir", folder, ...trim, linked], env);
    await declareTypes(folder);
    writeFileSync(stamp, hash);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  ensureNodeModules();
  await buildWasm(process.argv.length > 2 ? process.argv.slice(2) : VARIANTS, INCREMENTAL);
}
