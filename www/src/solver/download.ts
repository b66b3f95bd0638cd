import { XzReadableStream } from "xz-decompress";
import { type Build, messageOf, type Variant } from "./module.ts";

const builds = new Map<Variant, Promise<Build>>();

/** Downloads and compiles a build once; after a failure, the next call tries again. */
export function compile(variant: Variant): Promise<Build> {
  const build = builds.get(variant) ?? download(variant);
  builds.set(variant, build);
  build.catch(() => builds.delete(variant));
  return build;
}

async function download(variant: Variant): Promise<Build> {
  const folder = new URL(WASM_FOLDERS[variant] ?? "", document.baseURI);
  async function body(name: string) {
    const response = await fetch(new URL(name, folder));
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    return response.body;
  }
  const compileStream = async (stream: ReadableStream) => WebAssembly.compile(await new Response(stream).arrayBuffer());
  try {
    // xz takes a third less than the gzip that static hosts offer, but some of them refuse a type they do not know.
    const module = await body("patchmg_bg.wasm.xz")
      .then((packed) => compileStream(new XzReadableStream(packed)))
      .catch(() => body("patchmg_bg.wasm").then(compileStream));
    return { variant, module, script: new URL("patchmg.js", folder).href };
  } catch (error) {
    throw new Error(`The solver could not be downloaded: ${messageOf(error)}.`);
  }
}
