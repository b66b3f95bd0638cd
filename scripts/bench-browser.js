// The Chromium half of `npm run bench`: the lab's response to a slider, and the figures of the Speed view.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fail } from "./shell.js";
import { buildSite, SITE, serveSite } from "./site.js";
import { ensureChromium, findChromium } from "./tools.js";

/** @typedef {import("@playwright/test").Page} Page */

const SLIDER_CASES = [
  ["2D patch, p = 3", "degree=3"],
  ["2D patch, p = 15", "degree=15"],
  ["2D patch, p = 15, jump 1e8", "degree=15&jump=1e8"],
  ["2D patch, p = 15, harmonic", "degree=15&local=harmonic"],
  ["2D patch, p = 15, cartesian", "degree=15&local=cartesian"],
  ["2D simplex, p = 15", "mesh=simplex&degree=15"],
  ["3D patch, p = 15", "dim=3&degree=15"],
  ["2D grid, 5 levels, p = 7", "mesh=grid&levels=5&degree=7"],
  ["2D grid, 5 levels, p = 7, mixed", "mesh=grid&levels=5&degree=7&precision=mixed"],
  ["2D grid, 5 levels, p = 7, tuned", "mesh=grid&levels=5&degree=7&tuned"],
];
const DISTORTIONS = [0.17, 0.18, 0.19, 0.2, 0.21, 0.22, 0.23, 0.24, 0.25];
const PATIENT = { timeout: 600_000 };

const median = (/** @type {number[]} */ values) =>
  Number(values.toSorted((a, b) => a - b)[values.length >> 1].toFixed(1));

/**
 * Milliseconds from an input on the slider until the lab has drawn the finished run and the page is laid out.
 * @param {SVGElement | HTMLElement} slider
 * @param {number} value
 * @returns {Promise<number>}
 */
function timeInput(slider, value) {
  const lab = /** @type {HTMLElement} */ (document.querySelector(".lab"));
  return new Promise((resolve) => {
    const start = performance.now();
    const observer = new MutationObserver(() => {
      if (lab.ariaBusy === "true") return;
      observer.disconnect();
      lab.getBoundingClientRect();
      resolve(performance.now() - start);
    });
    observer.observe(lab, { attributeFilter: ["aria-busy"] });
    Object.assign(slider, { value }).dispatchEvent(new Event("input", { bubbles: true }));
  });
}

/**
 * Moves the Distortion slider once, and gives the milliseconds to the finished plot and those in the solver.
 * @param {Page} page
 * @param {number} distortion
 */
async function timeMove(page, distortion) {
  await page.bringToFront();
  await page.waitForTimeout(150);
  const total = await page.getByRole("slider", { name: "Distortion" }).evaluate(timeInput, distortion);
  const [value, unit] = ((await page.locator('.facts [title^="Set-up"]').textContent()) ?? "").split(/\s/);
  // Without a graphics card, a 3D picture would go on taking the solver's cores. Reading it waits until it is drawn.
  await page.waitForTimeout(50);
  await page
    .locator(".mesh-stage canvas")
    .evaluate((/** @type {HTMLCanvasElement} */ canvas) => canvas.toDataURL().length);
  return { total, solver: Number(value) * (unit === "s" ? 1000 : 1) };
}

/**
 * Times our site, and another if there is one. They take turns, so that both meet the same load.
 * @param {{ page: Page, address: string }[]} sites
 */
async function benchSliders(sites) {
  /** @type {Record<string, object>} */
  const rows = {};
  for (const [name, link] of SLIDER_CASES) {
    for (const { page, address } of sites) {
      await page.goto(`${address}#${link}&distortion=0.1`);
      await page.waitForTimeout(500);
      await page.locator('.lab[aria-busy="false"]').waitFor(PATIENT);
    }
    /** @type {{ total: number, solver: number }[][]} */
    const moves = sites.map(() => []);
    for (const distortion of DISTORTIONS) {
      for (const [k, { page }] of sites.entries()) moves[k].push(await timeMove(page, distortion));
    }
    const [ours, other] = moves.map((times) => ({
      ms: median(times.map(({ total }) => total)),
      solver: median(times.map(({ solver }) => solver)),
      rest: median(times.map(({ total, solver }) => total - solver)),
    }));
    rows[name] = {
      ...ours,
      worst: Math.round(Math.max(...moves[0].map(({ total }) => total))),
      ...(other && { "other ms": other.ms, "other rest": other.rest, ratio: Number((ours.ms / other.ms).toFixed(2)) }),
      outcome: await sites[0].page.getByRole("status").textContent(),
    };
  }
  console.log("\nFrom slider to finished plot, in milliseconds");
  console.table(rows);
}

/**
 * @param {Page} page
 * @param {string} address
 */
async function benchLargest(page, address) {
  await page.goto(`${address}#mesh=grid&dim=3&levels=3&degree=15&distortion=0.25&rhs=1`);
  await page.waitForTimeout(500);
  await page.locator('.lab[aria-busy="false"]').waitFor(PATIENT);
  const [outcome, facts] = [await page.getByRole("status").textContent(), await page.locator(".facts").innerText()];
  console.log(`\n3D grid, 3 levels, p = 15: ${outcome}; ${facts.replaceAll("\n", "; ")}`);
}

/**
 * @param {Page} page
 * @param {string} address
 * @param {number} dim
 */
async function benchSpeedView(page, address, dim) {
  await page.goto(`${address}#view=speed&dim=${dim}`);
  const raw = page.locator("pre", { hasText: new RegExp(`"dim": ${dim}.*"done": true`, "s") });
  const alert = page.getByRole("alert");
  // A view that does not open, or that fails, should not cost the whole wait.
  await page.getByRole("heading", { name: "How fast is it" }).waitFor();
  await raw.or(alert).waitFor({ state: "attached", ...PATIENT });
  if (await alert.isVisible()) throw new Error(`The Speed view failed: ${await alert.textContent()}`);
  /** @type {import("../www/src/speed/measure.ts").Speeds} */
  const { operator, peak = Number.NaN, solves } = JSON.parse((await raw.textContent()) ?? "");
  const round = (/** @type {number} */ value) => Number(value.toPrecision(3));

  console.log(`\nThe ${dim}D operator on one thread. The SIMD128 peak is ${round(peak / 1e9)} GFLOP/s.`);
  const rows = operator.map(({ degree, dofs, operations, simd, scalar }) => [
    `p = ${degree}`,
    {
      dofs,
      "MDoF/s": round(dofs / simd / 1e6),
      "of peak": round(operations / simd / peak),
      "× scalar": round(scalar / simd),
    },
  ]);
  console.table(Object.fromEntries(rows));
  for (const { threads, dofs, seconds } of solves) {
    const ratio = round(solves[0].seconds / seconds);
    console.log(`${dim}D, p = 7, ${dofs} DoFs, threads ${threads}: ${round(seconds)} s, ${ratio} × one thread`);
  }
}

/**
 * @param {boolean} slidersOnly
 * @param {string} [against] the folder of another built site, whose sliders are timed in turns with ours
 */
export async function benchBrowser(slidersOnly, against) {
  if (against && !existsSync(join(against, "index.html"))) fail(`${against} is no built site: it has no index.html.`);
  ensureChromium();
  await buildSite();
  const { chromium } = await import("@playwright/test");
  const folders = against ? [SITE, resolve(against)] : [SITE];
  const servers = await Promise.all(folders.map((folder) => serveSite(folder, { port: 0 })));
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--enable-unsafe-swiftshader"] });
  try {
    console.log(`Chromium ${browser.version()}`);
    const open = () => browser.newPage({ serviceWorkers: "block" });
    const sites = await Promise.all(servers.map(async ({ address }) => ({ address, page: await open() })));
    await benchSliders(sites);
    if (slidersOnly) return;
    const { page, address } = sites[0];
    for (const dim of [2, 3]) await benchSpeedView(page, address, dim);
    await benchLargest(page, address);
  } finally {
    await browser.close();
    for (const { server } of servers) await server.close();
  }
}
