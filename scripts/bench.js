// `npm run bench -- [native] [browser] [--peers FOLDER] [--peer NAME]...` prints ratios measured back to back.

import { parseArgs } from "node:util";
import { benchBrowser } from "./bench-browser.js";
import { benchNative } from "./bench-native.js";
import { fail } from "./shell.js";

const PARTS = ["native", "browser"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peers: { type: "string" }, peer: { type: "string", multiple: true, default: ["dealii"] } },
});
const parts = positionals.length > 0 ? positionals : PARTS;
for (const part of parts) {
  if (!PARTS.includes(part)) fail(`There is no benchmark "${part}". Choose from ${PARTS.join(", ")}.`);
}
if (parts.includes("native")) await benchNative(values.peers, values.peer);
if (parts.includes("browser")) await benchBrowser();
