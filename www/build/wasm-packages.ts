// The wasm packages are served beside the bundle: every worker imports its package by address.

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import lzma from "lzma-native";
import type { Plugin } from "vite";

const packages = fileURLToPath(new URL("../../pkg", import.meta.url));

/** The folder on the site of each variant that has been built. In a release its name changes with its content. */
export function wasmFolders(command: "build" | "serve"): Record<string, string> {
  const stamp = (variant: string) => join(packages, variant, "source.sha256");
  const built = existsSync(packages) ? readdirSync(packages).filter((variant) => existsSync(stamp(variant))) : [];
  const suffix = (variant: string) =>
    command === "build" ? `-${readFileSync(stamp(variant), "utf8").slice(0, 8)}` : "";
  return Object.fromEntries(built.map((variant) => [variant, `wasm/${variant}${suffix(variant)}/`]));
}

/** The files under a folder that a browser needs, by their relative address. */
export function siteFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/\.(ts|sha256)$/.test(entry.name))
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/"));
}

/**
 * Takes the place of wasm-bindgen-rayon's script, so that `initThreadPool` gives the pool's builder and the page starts
 * the threads. That script nests them in the solver's worker, where nobody hears of their errors and they outlive it.
 */
const POOL_SCRIPT = "export const startWorkers = async (module, memory, builder) => builder;\n";

function contents(file: string) {
  return /workerHelpers[^/]*\.js$/.test(file) ? POOL_SCRIPT : readFileSync(join(packages, file));
}

/** Writes a file again as xz. This takes seconds, so the result stays until its package is built anew. */
async function pack(file: string) {
  if (existsSync(`${file}.xz`)) return;
  const compressor = lzma.createCompressor();
  writeFileSync(`${file}.xz`, await buffer(compressor.end(readFileSync(file))));
}

export function wasmPackages(): Plugin {
  return {
    name: "wasm-packages",
    configureServer(server) {
      server.middlewares.use("/wasm", (request, response, next) => {
        const file = siteFiles(packages).find((name) => `/${name}` === request.url?.split("?")[0]);
        if (!file) return next();
        const type = file.endsWith(".wasm") ? "application/wasm" : "text/javascript";
        response.writeHead(200, { ...server.config.server.headers, "Content-Type": type });
        response.end(contents(file));
      });
    },
    async generateBundle() {
      for (const [variant, folder] of Object.entries(wasmFolders("build"))) {
        await pack(join(packages, variant, "patchmg_bg.wasm"));
        for (const file of siteFiles(join(packages, variant))) {
          this.emitFile({ type: "asset", fileName: folder + file, source: contents(`${variant}/${file}`) });
        }
      }
    },
  };
}
