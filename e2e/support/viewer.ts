import { readFile } from "node:fs/promises";
import { expect, type Locator, type Page } from "@playwright/test";
import { events } from "./console.ts";

export const queryBox = (page: Page) => page.getByRole("combobox", { name: "Search events" });

export const scroller = (page: Page) => page.getByRole("region", { name: "Events, oldest first" });

export const expectStream = (page: Page, state: string) =>
  expect(page.getByRole("status", { name: "Stream" })).toHaveText(state);

export const eventWith = (page: Page, text: string | RegExp) => events(page).filter({ hasText: text });

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole("button", { name, exact: true });

export async function search(page: Page, q: string) {
  await queryBox(page).fill(q);
  await queryBox(page).press("Enter");
}

/** Opens an event's details, and gives its row. */
export async function expand(page: Page, text: string) {
  const row = eventWith(page, text);
  await row.getByRole("button", { name: /^Details of/ }).click();
  return row;
}

export async function exportAs(page: Page, format: string): Promise<string> {
  const download = page.waitForEvent("download");
  await button(page, "Export and display").click();
  await page.getByRole("menuitem", { name: `Export as ${format}` }).click();
  return readFile(await (await download).path(), "utf8");
}

/** An expression that logs "event N" for each N from `first` to `last`. */
export const logNumbered = (first: number, last: number) =>
  `void Array.from({ length: ${last - first + 1} }, (_, index) => log.info("event " + (${first} + index) + "."))`;
