import { startServer } from "../tests/support/server.ts";
import { choose, details, events, expectLevel, openLevelMenu, pickLevel, row } from "./support/console.ts";
import { expect, testAlone as test } from "./support/fixtures.ts";

test("a newcomer opens the printed link, turns on DEBUG, finds the failure's cause and sees the level revert", async ({
  page,
}) => {
  const server = await startServer({ args: ["--example"] });
  try {
    await page.goto(server.link);
    await page.getByLabel("Username").fill("oncall");
    await page.getByLabel("Password").fill("a long enough password");
    await page.getByRole("button", { name: "Create admin" }).click();
    await expect(page.getByRole("link", { name: "warehouse, 2 instances" })).toBeVisible();
    await page.getByRole("link", { name: "shop, 3 instances" }).click();
    expect(page.url()).not.toContain("secret");
    await expectLevel(page, "shop.payments", "INFO, inherited");

    await pickLevel(await openLevelMenu(page, "shop.payments"), "DEBUG");
    await expectLevel(page, "shop.payments", "DEBUG, overridden");
    await expectLevel(page, "shop.payments.gateway", "DEBUG, inherited");
    await expect(details(page).getByRole("listitem").filter({ hasText: "applied" })).toHaveCount(3);
    await expect(row(page, "shop.payments").getByRole("timer")).toHaveText(/^1[45]:\d\d$/);
    await expect(row(page, "shop.payments")).toContainText(/\d\/s/);
    await expect(page.getByRole("link", { name: "shop, 3 instances, 1 active override" })).toBeVisible();
    await expect(events(page).filter({ hasText: "DEBUG" }).first()).toBeVisible();

    const search = page.getByRole("combobox", { name: "Search events" });
    await search.fill("gateway rejected");
    await search.press("Enter");
    await expect(events(page).filter({ hasText: "JPY takes no decimal places" }).first()).toBeVisible();

    const menu = await openLevelMenu(page, "shop.payments");
    await choose(menu, "Duration", "Other…");
    await menu.getByLabel("Lasts for").fill("2s");
    await pickLevel(menu, "DEBUG");
    await expectLevel(page, "shop.payments", "INFO, inherited");
    await expect(details(page)).toContainText("DEBUG on shop.payments expired");

    await page.getByRole("link", { name: "Audit trail" }).click();
    await expect(page.getByRole("row", { name: /system.*expired/i })).toBeVisible();
  } finally {
    await server.kill("SIGTERM");
    await server.stop();
  }
});
