import { details, expectLevel } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

test("a viewer sees overrides on every page, and is offered no change", async ({ page, context, server, launch }) => {
  const app = await launch(shop());
  await server.api.post(`${app.path}/overrides`, { logger: "shop.payments", level: "DEBUG" });
  await context.clearCookies();
  await context.setExtraHTTPHeaders((await server.apiAs("viewer")).headers);
  const controls = page.getByRole("button", { name: /level|Reset|Extend|End all|Attach|Tune|New appender|threshold/ });

  await page.goto(`${app.path}?logger=shop.payments&dialog=level`);
  await expect(page.getByText("View only")).toBeVisible();
  await expect(details(page).getByRole("timer")).toBeVisible();
  await expect(controls).toHaveCount(0);
  for (const [link, content] of [
    ["Appenders", "Attached to"],
    ["Changes", "Time left"],
    ["Instances", "Connected"],
    ["Audit trail", "Set DEBUG on shop.payments"],
  ]) {
    await page.getByRole("link", { name: new RegExp(`^${link}`) }).click();
    await expect(page.getByRole("main")).toContainText(content);
    await expect(controls).toHaveCount(0);
  }
});

test("a link to a service that is not there yet fills in when it connects", async ({ page, service, launch }) => {
  await page.goto(`/services/prod/${service}?instance=gone`);
  await expect(page.getByText("No such service")).toBeVisible();
  await launch(shop());
  await expect(page.getByText("gone is not connected")).toBeVisible();
  await page.getByRole("link", { name: "Show all instances" }).click();
  await expectLevel(page, "shop", "INFO");
});

test("a page that could not load says why, and tries again", async ({ page, launch }) => {
  const app = await launch(shop());
  await page.route("**/loggers", (route) => route.abort());
  await page.goto(app.path);
  await expect(page.getByRole("alert")).toContainText(/Could not load the loggers.*did not answer/);
  await page.unrouteAll();
  await page.getByRole("button", { name: "Try again" }).click();
  await expectLevel(page, "shop", "INFO");
});

test("a second library's loggers show its own root, appenders and levels", async ({ page, launch }) => {
  const script = `import createDebug from "debug";
    import { debugBridge } from "logtiller/debug";
    createDebug("express:router");`;
  const app = await launch(shop({ agent: "bridges: [debugBridge(createDebug)]", script }));
  await page.goto(`${app.path}?logger=express.router&dialog=level`);
  await expect(page.getByRole("toolbar", { name: "Levels" }).getByRole("button")).toHaveText([/DEBUG/, /OFF/]);
  await expect(details(page)).toContainText("inherited from the root of debug");
  await expect(details(page).getByRole("link")).toHaveText(["debug"]);
});
