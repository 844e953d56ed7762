import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

const WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
export const PHONE = { width: 375, height: 667 };

async function violations(page: Page, coloursOnly = false) {
  // Sending axe to the page takes longer than most checks do.
  const axeSource = (await page.evaluate("'axe' in window")) ? ";" : undefined;
  // What lies under a dialog has had its own check.
  const within = await page.evaluate<string>("document.querySelector('[role=dialog]') ? '[role=dialog]' : 'html'");
  const axe = new AxeBuilder({ page, axeSource })
    .setLegacyMode()
    .include(within)
    .options({ resultTypes: ["violations"] });
  const result = await (coloursOnly ? axe.withRules("color-contrast") : axe.withTags(WCAG)).analyze();
  return result.violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`),
  );
}

/** Holds what the page shows now to WCAG A and AA, in light, in dark and on a phone, where it must also fit. */
export async function expectAccessible(page: Page) {
  const desktop = page.viewportSize() ?? PHONE;
  await page.emulateMedia({ colorScheme: "light", reducedMotion: "reduce" });
  expect.soft(await violations(page), "in light").toEqual([]);
  await page.emulateMedia({ colorScheme: "dark" });
  expect.soft(await violations(page, true), "in dark").toEqual([]);
  await page.setViewportSize(PHONE);
  expect.soft(await violations(page), "on a phone").toEqual([]);
  await expect.poll(() => page.evaluate("document.documentElement.scrollWidth")).toBe(PHONE.width);
  await page.setViewportSize(desktop);
  await page.emulateMedia({ colorScheme: null });
}
