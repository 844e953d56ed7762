import { choose, details, openLevelMenu, pickLevel } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

test("an instance that may still hold a reset override stays in sight until it is dismissed", async ({
  page,
  server,
  launch,
}) => {
  const [stays, killed] = await Promise.all([launch(shop()), launch(shop())]);
  await page.goto(stays.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await choose(menu, "Duration", "Until reset");
  await menu.getByText("Budget").click();
  await menu.getByLabel("Events a second").fill("500");
  await pickLevel(menu, "DEBUG");
  await expect(details(page)).toContainText(`${killed.id} applied`);
  // A permanent override would one day reach any total.
  expect((await server.api.get(`${stays.path}/overrides`)).overrides[0].budget).toEqual({ perSecond: 500 });

  await killed.kill();
  await details(page).getByRole("button", { name: "Reset", exact: true }).click();
  await expect(page.getByText("Ended, but not confirmed everywhere").first()).toBeVisible();
  const endings = page.getByRole("region", { name: "Unconfirmed endings" });
  await expect(endings).toContainText(`${killed.id} may still hold it`);

  await page.goto("/overrides?state=ended");
  await expect(page.getByRole("row").filter({ hasText: killed.id })).toContainText("1 of 2 confirmed");
  await endings.getByRole("status").filter({ hasText: killed.id }).getByRole("button", { name: "Dismiss" }).click();
  await expect(page.getByText(`${killed.id} may still hold it`)).toHaveCount(0);
});
