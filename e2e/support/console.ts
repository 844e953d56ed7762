import { expect, type Locator, type Page } from "@playwright/test";

/** A logger's row. Its name goes on with its level and marks: "shop, INFO, inherited". */
export const row = (page: Page, logger: string) =>
  page.getByRole("treeitem", { name: new RegExp(`^${logger.replace(/[.()]/g, "\\$&")},`) });

export const details = (page: Page) => page.getByRole("region", { name: "Logger details" });

export const events = (page: Page) => page.getByRole("list", { name: "Events" }).getByRole("listitem");

export const expectLevel = (page: Page, logger: string, level: string) =>
  expect(row(page, logger)).toHaveAccessibleName(new RegExp(`^[^,]*, ${level}`));

export async function openLevelMenu(page: Page, logger: string) {
  await row(page, logger).getByRole("button", { name: "Change the level" }).click();
  return page.getByRole("dialog", { name: `Level of ${logger}` });
}

/** Picks a level in the open menu, and waits until the change is made. */
export async function pickLevel(menu: Locator, level: string) {
  await menu.getByRole("button", { name: level, exact: true }).click();
  await expect(menu).toBeHidden();
}

/** Picks an option of a select. */
export async function choose(within: Locator, label: string, option: string) {
  const select = within.getByRole("combobox", { name: label, exact: true });
  await select.click();
  await within.page().getByRole("option", { name: option, exact: true }).click();
  // It takes the focus back a moment later, and would take it from a field that is being filled.
  await expect(select).toBeFocused();
}

/** Sends the open dialog, and waits until the change is made. */
export async function submit(page: Page, button: string) {
  await page.getByRole("dialog").getByRole("button", { name: button, exact: true }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}
