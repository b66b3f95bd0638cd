import { spawnSync } from "node:child_process";
import { COMMAND } from "../../scripts/python.js";
import { root } from "../../scripts/shell.js";
import { curve, drag, expect, meshPixels, openLab, settled, slider, test } from "./support.js";

const CONVERGED = /^Converged in \d+ iterations$/;
const iterations = (headline) => Number(/\d+/.exec(headline)[0]);

test("it opens solving a distorted patch, all on one laptop screen", async ({ page }) => {
  await page.goto("./");
  await expect(page.getByRole("status")).toHaveText(CONVERGED);
  await expect(page.locator(".caption")).toContainText("distorted vertex patch");
  await expect(page.locator(".facts")).toContainText("225 nodes");
  for (const part of [".intro", ".mesh-view", ".plot", ".caption", ".main-sliders"]) {
    await expect(page.locator(part)).toBeInViewport({ ratio: 1 });
  }
});

for (const threads of [true, false]) {
  test(`a real drag changes the mesh and the plot, ${threads ? "with" : "without"} threads`, async ({ page, host }) => {
    await openLab(page, "degree=7", threads ? "./" : host.address);
    const cores = await page.evaluate(() => navigator.hardwareConcurrency);
    await expect(page.locator(".facts")).toContainText(
      threads ? new RegExp(`${cores} threads?, SIMD128`) : "1 thread (no cross-origin isolation), SIMD128",
    );
    for (const [handle, key] of [
      [slider(page, "Distortion"), "distortion=0.3"],
      [page.getByRole("button", { name: "Vertex 5" }), "vertices=4:"],
    ]) {
      const before = [await meshPixels(page), await curve(page)];
      await drag(page, handle, 30, key.startsWith("vertices") ? 25 : 0);
      await expect(page).toHaveURL(new RegExp(key));
      expect(await settled(page)).toMatch(CONVERGED);
      expect(await meshPixels(page)).not.toEqual(before[0]);
      expect(await curve(page)).not.toEqual(before[1]);
    }
    const shown = await meshPixels(page);
    await expect(page).toHaveURL(/vertices=4:/);
    await page.waitForTimeout(300);
    await page.reload();
    await settled(page);
    expect(await meshPixels(page)).toEqual(shown);
  });
}

test("the field u = x is painted in upright stripes, however the cells are distorted", async ({ page }) => {
  await openLab(page, "mesh=grid&levels=1&degree=1&distortion=0.35&rhs=0&dirichlet=x");
  const columns = await page.locator(".mesh-stage canvas").evaluate((canvas) => {
    const { width, height } = canvas;
    return [0.2, 0.35, 0.65, 0.8].map((x) => {
      const { data } = canvas.getContext("2d").getImageData(Math.round(x * width), 0.1 * height, 1, 0.8 * height);
      return Array.from({ length: data.length / 4 }, (_, row) => data[4 * row + 1]);
    });
  });
  const medians = columns.map((greens) => greens.toSorted((a, b) => a - b)[greens.length >> 1]);
  expect(new Set(medians).size).toBe(4);
  expect(medians).toEqual(medians.toSorted((a, b) => a - b));
  // The cells' edges cross each column.
  for (const [k, greens] of columns.entries())
    expect(greens.filter((green) => Math.abs(green - medians[k]) <= 1).length / greens.length).toBeGreaterThan(0.95);
});

test("a plot that is drawn over another keeps nothing of it", async ({ page }) => {
  await openLab(page, "degree=7&distortion=0.2");
  for (const degree of [2, 3, 9, 8]) {
    await slider(page, "Degree").fill(`${degree}`);
    await expect(page.locator(".caption")).toContainText(`degree ${degree}`);
    const steps = iterations(await settled(page));
    await expect(page.locator(".plot-picture circle")).toHaveCount(steps + 1);
    for (const label of ["Iteration", "tolerance"])
      await expect(page.locator(".plot-picture text", { hasText: label })).toHaveCount(1);
  }
});

test("a dragged vertex stops before a cell folds, and the cell is marked", async ({ page }) => {
  await openLab(page, "degree=3");
  await expect(page.getByText("near folding")).toBeHidden();
  await drag(page, page.getByRole("button", { name: "Vertex 5" }), 300, -250);
  expect(await settled(page)).toMatch(CONVERGED);
  await expect(page.getByText("near folding")).toBeVisible();
  await page.waitForTimeout(300);
  // The upper right cell of the unit square stays convex while its inner corner is below its diagonal.
  const [x, y] = /vertices=4:([\d.]+),([\d.]+)/.exec(page.url()).slice(1).map(Number);
  expect(x + y).toBeGreaterThan(1.45);
  expect(x + y).toBeLessThan(1.5);
});

test("a click gives a cell the jump, and a second takes it away", async ({ page }) => {
  await openLab(page, "degree=3");
  const canvas = page.locator(".mesh-stage canvas");
  const { width, height } = await canvas.boundingBox();
  const upperRight = { position: { x: width / 2 + 40, y: height / 2 - 40 } };
  await canvas.click(upperRight);
  await expect(page).toHaveURL(/jump=1e4&jump-cells=3/);
  await expect(page.getByRole("button", { name: "Cell 4" })).toHaveAttribute("aria-pressed", "true");
  await canvas.click(upperRight);
  await expect(page).not.toHaveURL(/jump/);
});

for (const field of ["solution", "error", "residual"]) {
  test(`scrubbing, stepping and playing move the ${field} with the plot`, async ({ page }) => {
    const steps = iterations(await openLab(page, `field=${field}&degree=3&distortion=0.2`));
    const last = await meshPixels(page);
    await slider(page, "Iteration shown").fill("1");
    await settled(page);
    const first = await meshPixels(page);
    expect(first).not.toEqual(last);
    expect(await curve(page)).toHaveLength(2);
    await page.getByRole("button", { name: "Step forward" }).click();
    await settled(page);
    expect(await meshPixels(page)).not.toEqual(first);
    await page.getByRole("button", { name: "Play" }).click();
    await page.getByRole("button", { name: "Pause" }).click();
    await page.getByRole("button", { name: "Play" }).click();
    await expect(page.locator(".step-count")).toHaveText(`${steps} of ${steps}`);
    await settled(page);
    expect(await meshPixels(page)).toEqual(last);
  });
}

test("the error of the zero start is the solution", async ({ page }) => {
  // On the unit square with f = 1, u peaks at 0.07367.
  await openLab(page, "field=error&degree=7&rhs=1");
  await slider(page, "Iteration shown").fill("0");
  await expect(page.locator(".colour-bar")).toHaveText("−0.0740.074");
});

test("the plot has a ghost, pinned runs, values on hover and a table", async ({ page }) => {
  const steps = iterations(await openLab(page, "degree=3"));
  await expect(page.locator(".plot-picture")).toContainText("tolerance");
  await page.getByRole("button", { name: "Pin this run" }).click();
  await page.getByRole("radio", { name: "Simplex" }).check();
  await settled(page);
  await slider(page, "Degree").fill("15");
  expect(iterations(await settled(page))).toBeGreaterThan(steps);
  await expect(page.locator(".legend li")).toHaveText(["This run", "Previous", /^Patch, p = 3|^p = 3, Patch/]);
  await page.locator(".plot-picture circle").first().hover({ force: true });
  await expect(page.getByRole("tooltip")).toContainText("Relative residual 1");
  await page.getByRole("button", { name: "Table" }).click();
  await expect(page.getByRole("row")).toHaveCount(iterations(await settled(page)) + 2);
});

test("a pinned run of a dragged mesh is named by the vertex that differs", async ({ page }) => {
  for (const vertices of ["", "&vertices=4:0.6,0.45", "&vertices=4:0.6,0.45&vertices=0:-0.1,0"]) {
    await page.goto(`./#degree=3${vertices}`);
    await page.getByRole("button", { name: "Pin this run" }).click();
  }
  await expect(page.locator(".legend a")).toHaveText([
    "no vertex moved",
    "vertex 5 at (0.60, 0.45), vertex 1 not moved",
    "vertex 5 at (0.60, 0.45), vertex 1 at (−0.10, 0.00)",
  ]);
});

test("a pinned run that a link gets wrong is explained, and the lab still solves", async ({ page }) => {
  expect(await openLab(page, `pin=${encodeURIComponent("mesh=grid&dim=3&levels=6&degree=15&colour=red")}`)).toMatch(
    CONVERGED,
  );
  await expect(page.getByRole("note").locator("p")).toHaveText([/pinned run.*colour/, /pinned run.*memory/]);
});

test("a choice that cannot work is disabled, with the reason", async ({ page }) => {
  await openLab(page, "local=cartesian");
  await page.getByRole("radio", { name: "Simplex" }).check();
  await expect(page.getByRole("radio", { name: "Cartesian" })).toBeDisabled();
  await expect(page.locator(".reason:visible")).toContainText("needs a box");
  expect(await settled(page)).toMatch(CONVERGED);
});

test("one thread, two threads and the command give the same history", async ({ page }) => {
  const link = "mesh=grid&levels=5&degree=4&distortion=0.25&seed=7";
  const histories = [];
  for (const threads of [1, 2]) {
    await openLab(page, `${link}&threads=${threads}`);
    await page.reload();
    await settled(page);
    await expect(page.locator(".caption")).toContainText("GMRES");
    await page.getByRole("button", { name: "Table" }).click();
    histories.push(await page.getByRole("cell").allTextContents());
  }
  expect(histories[1]).toEqual(histories[0]);

  const flags = link.split("&").map((pair) => `--${pair}`);
  const native = spawnSync(COMMAND, ["solve", "--json", ...flags], {
    cwd: root,
    encoding: "utf8",
  });
  const { residuals } = JSON.parse(native.stdout);
  const shown = histories[0].map((text) => Number(text.replace(/^10−/, "1e-").replace(/\s×\s10−/, "e-")));
  expect(Math.abs(shown.length - residuals.length)).toBeLessThanOrEqual(1);
  for (const step of [1, 2, 3]) expect(shown[step] / residuals[step]).toBeCloseTo(1, 1.9);
});

test("in 3D the mesh can be orbited, cut and pulled apart", async ({ page }) => {
  expect(await openLab(page, "dim=3&degree=3&distortion=0.2")).toMatch(CONVERGED);
  const canvas = page.locator("canvas.orbitable");
  await expect.poll(async () => (await meshPixels(page)).length).toBeGreaterThan(20_000);
  for (const act of [
    () => drag(page, canvas, 60, 20),
    () => canvas.press("ArrowLeft"),
    () => slider(page, "Cut").fill("0"),
    () => slider(page, "Explode").fill("0.6"),
  ]) {
    const before = await meshPixels(page);
    await act();
    await expect.poll(() => meshPixels(page)).not.toEqual(before);
  }
});

test("a long run shows its progress, can be stopped, and gives way to new settings", async ({ page }) => {
  await page.goto("./#mesh=grid&levels=6&degree=15&solver=richardson&omega=0.01&max-iterations=5000");
  await expect(page.locator(".facts")).toContainText(/iteration \d/);
  await expect(page.getByRole("progressbar")).toBeVisible();
  const running = await page.locator(".outcome").boundingBox();
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.getByRole("status")).toHaveText(/^Stopped after \d+ iteration/);
  await page.getByRole("button", { name: "Solve again" }).click();
  await expect(page.getByRole("status")).toHaveText("Solving…");
  await page.getByRole("button", { name: "Reset to the defaults" }).click();
  await expect(page.getByRole("status")).toHaveText(CONVERGED);
  // The figure under it stays where it is.
  expect(await page.locator(".outcome").boundingBox()).toEqual(running);
});

test("a problem too large for the tab is refused with its size and the command", async ({ page }) => {
  expect(await openLab(page, "mesh=grid&dim=3&levels=5&degree=12")).toBe("Not solved");
  await expect(page.getByRole("alert")).toContainText(/\d GB of memory/);
  await expect(page.getByRole("alert")).toContainText("patchmg solve --mesh grid --dim 3 --degree 12 --levels 5");
});

test("typed settings are checked, every control has help, and tuning shows its choice", async ({ page }) => {
  await openLab(page, "mesh=grid&degree=7");
  for (const summary of await page.locator(".lab-controls > details > summary").all()) await summary.click();
  await expect(page.locator(".exports")).toBeVisible();
  // The boundary conditions share one help.
  await expect(page.getByRole("button", { name: "Help on Boundary conditions" })).toBeVisible();
  const controls = await page.locator(".lab-controls .control-heading:not(.condition *)").count();
  await expect(page.locator(".lab-controls .help-button")).toHaveCount(controls);
  await page.getByRole("button", { name: "Help on Damping" }).click();
  await expect(page.locator(".help")).toContainText("damping");

  const tolerance = page.getByRole("textbox", { name: "Tolerance" });
  await tolerance.fill("7");
  await tolerance.press("Enter");
  await expect(page.getByRole("alert")).toContainText("tolerance is 7");
  await tolerance.fill("1e-4");
  await tolerance.press("Enter");
  await expect(page).toHaveURL(/tolerance=1e-4/);

  await settled(page);
  const chosen = () => page.locator(".lab-controls :checked").evaluateAll((inputs) => inputs.map(({ value }) => value));
  const before = await chosen();
  await page.getByRole("button", { name: "Tuned", exact: true }).click();
  expect(await settled(page)).toMatch(/^Converged/);
  expect(await chosen()).not.toEqual(before);
});
