import { runPackage } from "./shell.js";
import { ensureNodeModules } from "./tools.js";
import { buildWasm } from "./wasm.js";

/** Installs what is missing, and writes the static site to dist/. */
export async function buildSite() {
  ensureNodeModules();
  await buildWasm();
  runPackage(["vite", "build", "--logLevel", "warn"]);
}

/**
 * Serves dist/ on the loopback address, with the headers that threads need.
 * @param {number} [port] by default the variable PORT, or else the first that is free from 5173
 */
export async function serveSite(port) {
  const { preview } = await import("vite");
  const server = await preview({ preview: { port, strictPort: Boolean(process.env.PORT) } });
  return { server, address: server.resolvedUrls?.local[0] ?? "" };
}
