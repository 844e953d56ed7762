import { join } from "node:path";
import { details, events, expectLevel, openLevelMenu, pickLevel } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

test("the level menu says what DEBUG costs, and that guarded calls make it a lower bound", async ({ page, launch }) => {
  const script = `setInterval(() => { getLogger("shop.payments.gateway").debug("tick"); log.isDebugEnabled; }, 10);`;
  const app = await launch(shop({ script }));
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop");
  await expect(
    menu.getByText(/DEBUG here adds about [\d.,]+ events\/s on 1 instance\. That is a lower bound/),
  ).toBeVisible();
});

test("console-only DEBUG on a silenced logger: the console gets it, and the application's log is what it was", async ({
  page,
  server,
  launch,
}) => {
  const app = await launch(shop());
  await server.api.post(`${app.path}/overrides`, { logger: "shop.payments", level: "ERROR" });
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await menu.getByRole("radio", { name: "Logtiller only" }).click();
  await pickLevel(menu, "DEBUG");
  await expectLevel(page, "shop.payments", "DEBUG in Logtiller only, overridden");
  await app.run('[log.debug("detail"), log.info("usual"), log.error("failed")]');
  await expect(events(page)).toHaveText([/detail/, /usual/, /failed/]);
  await expect.poll(() => app.stdout).toBe("ERROR shop.payments failed\n");
});

test("DEBUG holds for the chosen customers only, and half a condition sets nothing", async ({ page, launch }) => {
  const app = await launch(shop());
  await page.goto(app.path);
  for (const customer of ["u7", "u8"]) {
    const menu = await openLevelMenu(page, "shop.payments");
    await menu.getByText("For one customer").click();
    await menu.getByLabel("Context key").fill("userId");
    await menu.getByRole("button", { name: "DEBUG" }).click();
    await expect(menu.getByLabel("Equals")).toBeFocused();
    await page.keyboard.type(customer);
    await pickLevel(menu, "DEBUG");
  }
  await expect(details(page).getByRole("article")).toHaveText([/userId = u8.*applied/, /userId = u7.*applied/]);
  await app.run('["u6", "u7", "u8"].map((userId) => withContext({ userId }, () => log.debug(userId)))');
  await expect.poll(() => app.stdout).toBe("DEBUG shop.payments u7\nDEBUG shop.payments u8\n");
});

test("an override past its budget ends, and the console and the audit trail say why", async ({
  page,
  service,
  launch,
}) => {
  const app = await launch(shop());
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await menu.getByText("Budget").click();
  await menu.getByLabel("Events in all").fill("5");
  await pickLevel(menu, "DEBUG");
  await expectLevel(page, "shop.payments", "DEBUG");
  await app.run('Array.from({ length: 50 }, () => log.debug("flood"))');
  await expectLevel(page, "shop.payments", "INFO, inherited");
  await expect(details(page)).toContainText(/went over its budget.*5 events/);
  await page.getByRole("link", { name: "Changes" }).click();
  await page.getByRole("radio", { name: "Ended" }).click();
  await expect(page.getByRole("row", { name: /shop\.payments/ })).toContainText("Over budget");
  await page.getByRole("link", { name: "Audit trail" }).click();
  await expect(page.getByRole("row").filter({ hasText: service }).first()).toContainText("over budget");
});

test("the flight recorder, switched on in the level menu, saves a capture on an error", async ({
  page,
  launch,
  service,
}) => {
  const app = await launch(shop());
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await menu.getByRole("radio", { name: "Flight recorder" }).click();
  await pickLevel(menu, "DEBUG");
  await expect(details(page).getByRole("article")).toContainText(/flight recorder.*applied/);
  await app.run(`[log.debug("the cause"), log.error("${service} broke")]`);
  await page.getByRole("link", { name: "Captures", exact: true }).click();
  await page.getByRole("link", { name: `${service} broke` }).click();
  await expect(events(page).first()).toContainText("the cause");
});

test("the route shows each obstacle, a click mends it, and a test event proves it", async ({ page, launch }) => {
  const appenders = { errors: { type: "Memory", threshold: "ERROR" } };
  const app = await launch(shop({ appenders, loggers: { shop: { additivity: false, appenders: ["errors"] } } }));
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await expect(menu.getByText("DEBUG does not show in errors (threshold ERROR)")).toBeVisible();
  await page.keyboard.press("Escape");

  await page.getByRole("button", { name: "Why don't I see this log?" }).click();
  const dialog = page.getByRole("dialog");
  const stops = dialog.getByRole("listitem").filter({ has: page.getByRole("img", { name: "Stops" }) });
  await expect(stops).toHaveText([
    /inherits the level INFO from the root/,
    /threshold ERROR/,
    /Additivity is off on shop/,
  ]);
  await dialog.getByRole("button", { name: "Send a test event" }).click();
  await expect(dialog).toContainText("No appender took it, and this console did not get it");

  await dialog.getByRole("button", { name: "Set DEBUG on shop.payments" }).click();
  await expect(stops).toHaveCount(2);
  await dialog.getByRole("button", { name: "Close" }).click();
  await expect(details(page)).toContainText("DEBUG does not show in errors (threshold ERROR)");
  await page.getByRole("button", { name: "Show the route" }).click();
  await dialog.getByRole("button", { name: "Turn additivity on" }).click();
  await expect(stops).toHaveCount(1);
  await dialog.getByRole("button", { name: "Send a test event" }).click();
  await expect(dialog).toContainText("Delivered to out, and this console got it");
  await app.waitForOutput(/^DEBUG shop\.payments /);
});

test("the difference is shown, and the exported file configures a new process the same way", async ({
  page,
  server,
  launch,
}) => {
  const app = await launch(shop());
  await server.api.post(`${app.path}/overrides`, { logger: "shop.db", level: "DEBUG" });
  await page.goto(`${app.path}/changes`);
  await page.getByRole("button", { name: "Make it permanent" }).click();
  await expect(page.getByRole("dialog").getByRole("row", { name: /shop\.db/ })).toHaveText(/Level\s*WARN\s*DEBUG/);
  await expect(page.getByRole("figure", { name: "the configuration" })).toContainText("<log4net");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  const file = join(app.folder, download.suggestedFilename());
  await download.saveAs(file);
  await page.getByRole("radio", { name: "JSON" }).click();
  await expect(page.getByRole("figure", { name: "the configuration" })).toContainText('"level": "DEBUG"');

  const script = `import { configureFile, getLogger } from "logtiller";
    configureFile(${JSON.stringify(file)});
    for (const name of ["shop.payments", "shop.db"]) getLogger(name).debug("kept");`;
  const next = await launch(script, { keepAlive: false });
  await next.exited;
  expect(next.stdout).toBe("DEBUG shop.db kept\n");
});
