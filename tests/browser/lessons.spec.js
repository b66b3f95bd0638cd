import { readdirSync } from "node:fs";
import {
  calm,
  drag,
  expect,
  expectToFitPhones,
  overflow,
  PHONE,
  settled,
  slider,
  test,
  violations,
} from "./support.js";

const NAMES = readdirSync(new URL("../../www/src/lessons/essays", import.meta.url))
  .filter((file) => !/^(index|shared)\./.test(file))
  .map((file) => file.replace(".tsx", ""));

async function open(page, link) {
  await page.goto(`./#view=lessons&${link}`);
  await expect(page.locator(".essay")).toBeVisible();
}

/** Follows the exercise that the lab shows, goal by goal, and gives the warnings that were seen on the way. */
async function followExercise(page) {
  const [goals, warnings] = [page.locator(".goals li"), []];
  await expect(goals.first()).toBeVisible();
  await settled(page);
  await expect(page.locator(".verdict")).not.toContainText("Exercise done");
  for (const goal of await goals.all()) {
    for (const button of await goal.getByRole("button").all()) await button.click();
    await expect(goal).toHaveClass("met");
    await settled(page);
    warnings.push(...(await page.locator(".remark, .notice").allTextContents()));
  }
  await expect(page.locator(".verdict")).toContainText("Exercise done");
  return warnings;
}

test.describe("from a phone to a laptop", () => {
  test.use(PHONE);
  for (const [index, name] of NAMES.entries()) {
    test(`lesson ${name} opens on a figure, computes everything, and has an exercise that can be met`, async ({
      page,
    }) => {
      await page.emulateMedia({ colorScheme: index % 2 === 0 ? "dark" : "light", reducedMotion: "reduce" });
      await open(page, `lesson=${name}`);
      await calm(page);
      const figures = page.locator("figure");
      await expect(figures.first().getByRole("slider").first()).toBeInViewport({ ratio: 1 });
      await expect(figures.first().locator("canvas, .graph svg, .plot svg").first()).toBeInViewport({ ratio: 0.5 });

      for (const prediction of await page.locator(".predict").all()) {
        await expect(prediction.locator(".because")).toBeHidden();
        await prediction.locator(".option").first().press("Enter");
        await expect(prediction.locator(".because")).toContainText(/^(Right|Not quite)\./);
      }
      for (const answer of await page.getByText("What you should find").all()) await answer.click();
      await calm(page);
      await expectToFitPhones(page, "with every figure open");
      const cut = (all) => all.filter((one) => one.scrollWidth > one.clientWidth + 2).map((one) => one.textContent);
      expect(await page.locator(".equation, .matrices, .pseudocode").evaluateAll(cut)).toEqual([]);
      if (index % 2 === 1) await page.setViewportSize({ width: 1280, height: 720 });

      await expect(page.getByRole("alert")).toHaveCount(0);
      for (const figure of await figures.all()) {
        await expect(figure.locator("canvas, .plot svg, .graph svg, .lattice, table, .factors").first()).toBeVisible();
      }
      for (const number of await page.locator(".live").allTextContents()) expect(number).toMatch(/^(more than )?\d/);
      expect(await page.locator(".essay").textContent()).not.toMatch(/&nbsp;|NaN|undefined/);
      expect(await violations(page)).toEqual([]);
      expect(await overflow(page)).toBeLessThanOrEqual(0);

      if (name === "write") return;
      await page.getByRole("link", { name: "Open it in the lab" }).click();
      // Straightening the ring is the student's own choice.
      expect((await followExercise(page)).filter((warning) => !/edges are straight/.test(warning))).toEqual([]);
      expect(await overflow(page)).toBeLessThanOrEqual(0);
    });
  }
});

test("an exercise offers only its controls, is met through them, and is remembered", async ({ page }) => {
  await open(page, "lesson=v-cycle");
  await page.getByRole("link", { name: "Open it in the lab" }).click();
  await expect(page.locator(".lab-controls .control-heading > label")).toHaveText(["Levels", "Preconditioner"]);
  await expect(page.locator(".verdict")).toHaveText("1 of 4 done");
  await slider(page, "Levels").fill("4");
  await expect(page.locator(".verdict")).toHaveText("2 of 4 done");
  await page.getByLabel("Diagonal", { exact: true }).check();
  await expect(page.locator(".verdict")).toHaveText("3 of 4 done");
  await expect(page.locator(".remark")).toHaveCount(0);
  await slider(page, "Levels").fill("3");
  await expect(page.locator(".verdict")).toContainText("Exercise done");
  expect(await violations(page)).toEqual([]);

  await page.goto("./#view=lessons");
  await page.reload();
  await expect(page.locator(".contents .achieved")).toHaveText(/exercise done/);
  await expect(page.getByRole("link", { name: "Go on with lesson 6" })).toBeVisible();
  await page.getByRole("button", { name: "Forget my answers" }).click();
  await expect(page.locator(".contents .achieved")).toHaveCount(0);
});

test("a prediction hides only its answer, nothing in print, and is asked once", async ({ page }) => {
  await open(page, "lesson=smoothing");
  const [prediction, drawing] = [page.locator(".predict").first(), page.locator(".predict + figure .drawing").first()];
  await expect(drawing).toHaveCSS("filter", /blur/);
  for (const text of await page.locator(".essay > p, figcaption").all()) await expect(text).toBeVisible();
  await page.emulateMedia({ media: "print" });
  await expect(prediction.locator(".because")).toContainText("Answer: About fifty more", { useInnerText: true });
  await expect(prediction.locator(".because")).toBeVisible();
  await expect(drawing).toHaveCSS("filter", "none");
  await page.emulateMedia({ media: "screen" });
  await prediction.getByRole("button", { name: "Five more" }).click();
  await page.reload();
  await expect(prediction.locator(".because")).toContainText("Not quite.");
  await expect(drawing).toHaveCSS("filter", "none");
});

test("a node that is dragged changes the matrix", async ({ page }) => {
  await open(page, "lesson=rod&figure=matrix");
  const row = page.getByRole("table", { name: "The matrix A" }).getByRole("row").nth(2).getByRole("cell");
  await expect(row).toHaveText(["0", "−8", "16", "−8", "0", "0", "0"]);
  // It stops 0.05 short of its neighbour.
  await drag(page, slider(page, "Position of node 3"), 300, 0);
  await expect(row).toHaveText(["0", "−5", "25", "−20", "0", "0", "0"]);
});

test("the pseudocode lights up in step with the cycle", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open(page, "lesson=v-cycle&figure=pseudocode");
  for (const [step, line, level] of [
    [1, "sweep", 4],
    [2, "restrict", 3],
    [7, "coarsest", 1],
    [8, "prolong", 2],
    [13, "return sweep", 4],
  ]) {
    await slider(page, "Step").fill(`${step}`);
    await expect(page.locator(".pseudocode [aria-current]")).toContainText(line);
    await expect(page.locator(".story")).toContainText(`Level ${level}`);
  }
});

test("formulas come typeset, and nothing of the lessons loads with the lab", async ({ page }) => {
  const scripts = [];
  page.on("response", (response) => /\.(js|css)$/.test(response.url()) && scripts.push(response.text()));
  await page.goto("./");
  await settled(page);
  expect((await Promise.all(scripts)).join()).not.toMatch(/katex/);
  await open(page, "lesson=rod");
  await expect(page.locator(".equation .katex-html").first()).toBeVisible();
  await expect(page.locator(".katex-strut, .strut").first()).toHaveAttribute("style", /height/);
  // A body that is asked for after the test has ended would fail it.
  page.removeAllListeners("response");
  expect((await Promise.all(scripts)).join()).not.toMatch(/ParseError|cm-content/);
});

test("a figure is live, and can be embedded by itself", async ({ page }) => {
  await open(page, "lesson=9&figure=4&embed=1");
  await page.getByRole("button", { name: "Just show me" }).click();
  await expect(page.locator("figure")).toHaveCount(1);
  await expect(page.locator(".plot")).toContainText("CG: not converged");
  await slider(page, "Distortion").fill("0");
  await expect(page.locator(".plot")).not.toContainText("not converged");
});

test("a term opens its meaning, which the glossary has too", async ({ page }) => {
  await open(page, "lesson=relaxation");
  await page.getByRole("button", { name: "sweep", exact: true }).press("Enter");
  const meaning = page.getByText("One pass of a smoother");
  await expect(meaning).toBeInViewport({ ratio: 1 });
  await page.keyboard.press("Escape");
  await expect(meaning).toBeHidden();
  await open(page, "lesson=glossary");
  await expect(meaning).toBeVisible();
  expect(await violations(page)).toEqual([]);
  for (const name of ["notation", "reading"]) {
    await open(page, `lesson=${name}`);
    expect(await violations(page)).toEqual([]);
  }
  await open(page, "lesson=10");
  await expect(page.getByText('There is no lesson "10"')).toBeVisible();
});

test("each lecture fills 45 minutes, with slides that fit a projector and follow the keys", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open(page, "lesson=lecturers&projector=1");
  await expect(page.locator(".plan > :last-child .minutes")).toHaveText(Array(4).fill(/–45 min$/));
  const tooTall = () => page.evaluate(() => document.documentElement.scrollHeight - innerHeight);
  for (const plan of await page.locator(".lecture-plan").all()) {
    const figures = await plan.getByRole("link", { name: /^Figure/ }).allTextContents();
    await plan.getByRole("link", { name: "Show the slides" }).click();
    for (const figure of figures) {
      await expect(page.locator(".slide figcaption > a")).toHaveText(figure);
      for (const skip of await page.getByRole("button", { name: "Just show me" }).all()) await skip.click();
      await calm(page);
      await expect.poll(tooTall, figure).toBeLessThanOrEqual(0);
      const type = await page.evaluate(() => Number.parseFloat(getComputedStyle(document.documentElement).fontSize));
      expect.soft(type, figure).toBeGreaterThanOrEqual(15);
      await page.keyboard.press("ArrowRight");
    }
    await page.keyboard.press("Escape");
    await expect(page.locator(".plan")).toHaveCount(4);
  }
});

test("the arrow keys move a slider that has the focus, and otherwise the slides", async ({ page }) => {
  await open(page, "lesson=relaxation&figure=modes&lecture=single");
  await slider(page, "Mode").press("ArrowRight");
  await expect(slider(page, "Mode")).toHaveValue("4");
  await slider(page, "Mode").click();
  await expect(slider(page, "Mode")).not.toBeFocused();
  await page.keyboard.press("ArrowLeft");
  await expect(page).toHaveURL(/lesson=smoothing&figure=stall/);
});

test("the gallery solves its presets, and the lab repeats one with its comparison pinned", async ({ page }) => {
  await page.goto("./#view=gallery");
  await expect(page.locator(".gallery").first()).toBeVisible();
  await calm(page);
  expect(await page.locator(".gallery svg").count()).toBeGreaterThanOrEqual(15);
  const pairs = page.locator("section:not(:first-of-type) .gallery li");
  await expect(page.locator(".results span")).toHaveCount(2 * (await pairs.count()));
  const card = page.getByRole("link", { name: "A better basis" });
  const [, steps] = (await card.textContent()).match(/Harmonic: (\d+) steps/);
  const [, besideSteps] = (await card.textContent()).match(/Jacobi: (\d+) steps/);
  await card.click();
  expect(await settled(page)).toContain(`Converged in ${steps} iterations`);
  await expect(page.locator(".legend li")).toHaveText(["This run", /^Jacobi/]);
  const pinned = await page.locator('.plot-picture polyline[stroke="#CC5500"]').getAttribute("points");
  expect(pinned.trim().split(" ")).toHaveLength(Number(besideSteps) + 1);
  await page.getByRole("button", { name: "Unpin" }).click();
  await expect(page.locator(".legend li")).toHaveText(["This run"]);
  await expect(page).not.toHaveURL(/pin=/);
});
