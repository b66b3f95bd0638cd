import { calm, drag, expect, meshPixels, openLab, overflow, settled, slider, test, violations } from "./support.js";

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 360],
]) {
  test(`every view fits ${width} px in the ${colorScheme} theme, and axe finds nothing serious`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 720 });
    await openLab(page, "mesh=simplex&jump=100&unknown=1");
    // A section shows those inside it a moment after it is opened.
    for (const closed = page.locator("details:not([open]) > summary"); await closed.count(); await calm(page))
      await closed.first().click();
    await page.getByRole("button", { name: "Pin this run" }).click();
    await page.getByRole("button", { name: "Table" }).click();
    expect(await violations(page)).toEqual([]);
    await openLab(page, "dim=3");
    await expect(slider(page, "Cut")).toBeVisible();

    for (const link of await page.getByRole("navigation", { name: "Views" }).getByRole("link").all()) {
      await link.click();
      await expect(link).toHaveAttribute("aria-current", "page");
      await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
      await expect(page.locator(".loading")).toHaveCount(0);
      expect.soft(await violations(page), page.url()).toEqual([]);
      expect.soft(await overflow(page), page.url()).toBeLessThanOrEqual(0);
    }
  });
}

test("the keyboard moves sliders and vertices, and gives a cell the jump", async ({ page }) => {
  await openLab(page, "degree=3");
  async function tabTo(locator) {
    for (let stops = 0; stops < 120; stops++) {
      if (await locator.evaluate((element) => element === document.activeElement)) return;
      await page.keyboard.press("Tab");
    }
    throw new Error(`The tab key does not reach ${locator}`);
  }
  for (const [locator, key, link] of [
    [slider(page, "Degree"), "ArrowRight", /degree=4/],
    [page.getByRole("button", { name: "Cell 2" }), "Enter", /jump-cells=1/],
    [page.getByRole("button", { name: "Vertex 5" }), "ArrowUp", /vertices=4:0.5,0.5\d/],
  ]) {
    const before = await meshPixels(page);
    await tabTo(locator);
    await page.keyboard.press(key);
    await expect(page).toHaveURL(link);
    await settled(page);
    expect(await meshPixels(page)).not.toEqual(before);
    await expect(locator).toBeFocused();
  }
});

test("Back undoes a whole drag, and Copy link gives the address", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openLab(page, "degree=3");
  await drag(page, slider(page, "Degree"), 80, 0);
  const dragged = await slider(page, "Degree").inputValue();
  await page.getByRole("radio", { name: "Grid" }).check();
  await page.getByRole("button", { name: "Copy link" }).click();
  await expect(page.getByText("Copied")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(page.url());
  await page.getByRole("link", { name: "Speed" }).click();
  await page.goBack();
  await expect(page.getByRole("radio", { name: "Grid" })).toBeChecked();
  await page.goBack();
  await expect(page.getByRole("radio", { name: "Grid" })).not.toBeChecked();
  await expect(slider(page, "Degree")).toHaveValue(dragged);
  await page.goBack();
  await expect(page.locator(".facts")).toContainText("49 nodes");
});

test("projector mode enlarges the type, in the plot too, and the theme can be switched", async ({ page }) => {
  await openLab(page, "degree=3");
  const height = async () => (await page.locator(".plot-picture").getByText("tolerance").boundingBox())?.height;
  const before = await height();
  await page.getByRole("button", { name: "Projector mode" }).click();
  await expect.poll(height).toBeGreaterThan(1.15 * before);
  await expect(page.locator(".plot")).toBeInViewport({ ratio: 1 });
  await page.getByRole("button", { name: "dark theme" }).click();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(21, 23, 27)");
});

for (const [reducedMotion, plays] of [
  ["no-preference", true],
  ["reduce", false],
]) {
  test(`the opening run ${plays ? "plays by itself" : "stands still under reduced motion"}`, async ({ page }) => {
    await page.emulateMedia({ reducedMotion });
    await page.addInitScript(() => {
      const observer = new MutationObserver(() => (window.played ||= !!document.querySelector('[title="Pause"]')));
      observer.observe(document, { subtree: true, attributes: true });
    });
    await page.goto("./");
    await settled(page);
    await page.waitForTimeout(500);
    expect(await page.evaluate(() => window.played)).toBe(plays);
  });
}
