import { events, openLevelMenu, pickLevel, row } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

const script = `
  log.info("card accepted");
  getLogger("shop.db").warn("slow query");
  for (let count = 0; count < 3; count++) getLogger("shop.payments.gateway").error("charge failed");
  setInterval(() => getLogger("http").info("request"), 50);`;

test("the home page and the tree lead to the errors, and the tree narrows to them", async ({
  page,
  launch,
  service,
}) => {
  await launch(shop({ script }));
  await page.goto("/");
  await expect(page.getByRole("row", { name: service })).toContainText("Errors just now");
  await page.getByRole("link", { name: `3 errors in ${service}` }).click();
  await expect(events(page)).toHaveText([/charge failed/, /charge failed/, /charge failed/]);

  await expect(row(page, "shop.payments.gateway")).toHaveAccessibleName(/3 errors in the last 15 minutes$/);
  await expect(row(page, "shop")).not.toHaveAccessibleName(/error/);
  await row(page, "shop.db").getByRole("button", { name: "Show the warnings" }).click();
  await expect(events(page)).toHaveText([/slow query/]);
  await row(page, "shop").locator("[data-toggle]").click();
  await expect(row(page, "shop")).toHaveAccessibleName(/3 errors and 1 warning/);
  await row(page, "shop").getByRole("button", { name: "Show the errors" }).click();
  await expect(events(page)).toHaveCount(3);

  const narrow = async (name) => {
    await page.getByRole("button", { name: "Narrow the tree" }).click();
    await page.getByRole("menuitemradio", { name }).click();
  };
  await narrow("errors or warnings");
  await expect(page.getByRole("treeitem")).toHaveText([/root/, /shop/, /db/, /payments/, /gateway/]);
  await narrow("noisiest");
  await expect(row(page, "http")).toBeVisible();
});

test("a flight recorder takes a query from the level menu, and its capture says what caught it", async ({
  page,
  launch,
}) => {
  const app = await launch(shop());
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await menu.getByRole("radio", { name: "Flight recorder" }).click();
  await menu.getByLabel("Trigger").fill("level>=loud");
  await menu.getByRole("button", { name: "DEBUG", exact: true }).click();
  await expect(menu.getByRole("alert")).toContainText("loud");
  await menu.getByLabel("Trigger").fill("currency:JPY");
  await pickLevel(menu, "DEBUG");
  await expect(page.getByText("triggered by currency:JPY").first()).toBeVisible();

  await app.run(`log.debug("rounded to whole yen", { currency: "JPY" })`);
  await page.getByRole("link", { name: "Captures" }).click();
  await page.getByRole("link", { name: "rounded to whole yen" }).click();
  await expect(page.getByText("caught by the trigger currency:JPY")).toBeVisible();
});
