import { buildSite } from "./site.js";

await buildSite();
console.log("The site is in dist/.");
