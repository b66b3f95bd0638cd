import { fail } from "./shell.js";
import { buildSite, serveSite } from "./site.js";

const { PORT } = process.env;
if (PORT && !(/^\d+$/.test(PORT) && Number(PORT) < 65536)) fail(`PORT is "${PORT}", but must be a number up to 65535.`);

await buildSite();
const { address } = await serveSite().catch((error) =>
  fail(`${error.message}. Choose another with the variable PORT.`),
);
console.log(`\nPatchMG is running at ${address}\nPress Ctrl+C to stop it.`);
