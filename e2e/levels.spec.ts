import { choose, details, events, expectLevel, openLevelMenu, pickLevel, row, submit } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

test("by keyboard alone, a level is set and Reset brings back the configured one, on the root too", async ({
  page,
  launch,
}) => {
  const app = await launch(shop());
  await page.goto(app.path);
  await expectLevel(page, "shop.db", "WARN, configured");
  await expectLevel(page, "shop", "INFO, inherited");

  await page.keyboard.press("t");
  await page.keyboard.type("db");
  await expect(page.getByRole("treeitem")).toHaveCount(3);
  await page.keyboard.press("Enter");
  for (const [logger, configured] of [
    ["shop.db", "WARN"],
    ["(root)", "INFO"],
  ]) {
    await page.keyboard.press("l");
    await expect(page.getByRole("button", { name: "DEBUG", exact: true })).toBeFocused();
    await page.keyboard.press("Enter");
    await expectLevel(page, logger, "DEBUG, overridden");
    await expect(row(page, logger).getByRole("timer")).toBeVisible();
    await expect(page.getByRole("tree")).toBeFocused();
    await page.keyboard.press("r");
    await expectLevel(page, logger, `${configured}, configured`);
    await page.keyboard.press("Home");
  }
  await page.keyboard.press("ArrowLeft");
  await expect(page.getByRole("treeitem")).toHaveCount(1);
});

test("a change to one instance names it in the row, and a frozen instance is named while the rest apply", async ({
  page,
  launch,
}) => {
  const [first, second, frozen] = await Promise.all([launch(shop()), launch(shop()), launch(shop())]);
  await page.goto(first.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await choose(menu, "Apply to", second.id);
  await pickLevel(menu, "DEBUG");
  await expectLevel(page, "shop.payments", `INFO, inherited, Differs on ${second.id}: DEBUG`);
  expect([await first.run("log.isDebugEnabled"), await second.run("log.isDebugEnabled")]).toEqual([false, true]);

  frozen.freeze();
  await (await openLevelMenu(page, "shop.db")).getByRole("button", { name: "DEBUG" }).click();
  await expect(details(page)).toContainText(`${frozen.id} waiting`);
  await expect(details(page)).toContainText(`${first.id} applied`);
  frozen.thaw();
  await expect(details(page)).toContainText(`${frozen.id} applied`);
});

test("a failure shows on the instance that refused, with its reason", async ({ page, launch }) => {
  const [open, strict] = await Promise.all([launch(shop()), launch(shop({ agent: "readOnly: true" }))]);
  await page.goto(open.path);
  await pickLevel(await openLevelMenu(page, "shop.payments"), "DEBUG");
  await expect(row(page, "shop.payments")).toHaveAccessibleName(new RegExp(`Failed on ${strict.id}`));
  await expect(details(page).getByRole("listitem").filter({ hasText: strict.id })).toContainText(
    /failed: .*read-?only/i,
  );

  await choose(page.getByRole("main"), "Instance shown", strict.id);
  await expect(page.getByText("The application has made its agent read-only")).toBeVisible();
  await expect(page.getByRole("button", { name: /Change the level|Set level/ })).toHaveCount(0);
});

test("a logger is set before it exists, and the address brings the view back", async ({ page, launch }) => {
  const app = await launch(shop());
  await page.goto(app.path);
  const name = "shop.<b>refunds";
  await page.getByRole("searchbox", { name: "Filter loggers" }).fill(name);
  await page.getByRole("button", { name: `Set a level for ${name}` }).click();
  await pickLevel(page.getByRole("dialog"), "TRACE");
  await expectLevel(page, name, "TRACE, overridden");
  expect(await app.run(`getLogger("${name}.late").isDebugEnabled`)).toBe(true);

  await page.reload();
  await expect(row(page, name)).toHaveAttribute("aria-selected", "true");
  await expect(page.getByRole("treeitem")).toHaveText([/root/, /shop/, /<b>refunds/, /late/]);
});

test("locked and hidden loggers say so, and nothing is offered that would harm a locked one", async ({
  page,
  launch,
}) => {
  const app = await launch(
    shop({
      agent: 'lockedLoggers: ["shop.payments"], hiddenLoggers: ["shop.db"]',
      appenders: { ledger: { type: "Memory" }, spare: { type: "Memory" } },
      loggers: { "shop.payments": { appenders: ["ledger"] }, "shop.db": { appenders: ["spare"] } },
    }),
  );
  await page.goto(`${app.path}?logger=shop.payments.gateway`);
  await expect(details(page)).toContainText("The application has locked this logger");
  await expect(details(page).getByRole("button", { name: /Set level|Attach/ })).toHaveCount(0);
  await expect(details(page).getByRole("switch")).toHaveCount(0);
  await expect(row(page, "shop.payments").getByRole("button")).toHaveCount(0);
  await row(page, "shop.db").click();
  await expect(details(page)).toContainText("keeps this logger's events from the console");

  await row(page, "(root)").click();
  await page.getByRole("button", { name: "Attach an appender" }).click();
  await expect(page.getByRole("menuitem")).toHaveText([/spare/]);
  await expect(page.getByRole("button", { name: "Detach out" })).toHaveCount(0);
  await page.getByRole("link", { name: "Buffers" }).click();
  await expect(page.getByRole("button", { name: /^Clear/ })).toHaveAccessibleName("Clear spare");

  await page.getByRole("link", { name: "Appenders" }).click();
  await expect(page.getByText("protected by shop.payments")).toHaveCount(2);
  await page.getByRole("button", { name: "Tune out" }).click();
  await expect(page.getByRole("dialog")).not.toContainText(/Filter chain|Layout type/);
  await page.getByRole("combobox", { name: "Threshold" }).click();
  await page.getByRole("option").last().click();
  await submit(page, "Apply");
  await expect(page.getByRole("article")).toContainText(/INFO.*applied/);
});

test("an environment's policy shapes the menu", async ({ page, server, launch }) => {
  await server.api.put("/environments/strict/policy", { requireReason: true, maxTtlMs: 300_000 });
  const app = await launch(shop(), { environment: "strict" });
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop.payments");
  await expect(menu.getByLabel("Duration")).toHaveText("5 minutes");
  await menu.getByRole("button", { name: "DEBUG" }).click();
  await expect(menu.getByLabel("Reason")).toBeFocused();
  await expect(menu).toContainText("This environment requires a reason");
  await page.keyboard.type("refunds fail");
  await page.keyboard.press("Enter");
  await expect(details(page)).toContainText("refunds fail");

  await test.step("a route's fix asks for the reason too", async () => {
    await page.goto(`${app.path}?logger=shop.db&dialog=route`);
    await page.getByRole("button", { name: "Set DEBUG on shop.db" }).click();
    await page.getByLabel("Reason").fill("slow queries");
    await page.keyboard.press("Enter");
    await expect(page.getByText("An appender writes them")).toBeVisible();
  });
});

test("overrides are extended and ended at once, and the audit trail finds and exports that", async ({
  page,
  server,
  service,
  launch,
}) => {
  const app = await launch(shop());
  await server.api.post(`${app.path}/overrides`, {
    logger: "shop.payments",
    level: "DEBUG",
    reason: `look at ${service}`,
  });
  await server.api.post(`${app.path}/overrides`, { logger: "shop.db", level: "INFO", ttl: "never" });
  // The countdown must not depend on this browser's clock.
  await page.clock.setSystemTime(new Date("2001-01-01"));
  await page.goto("/overrides");
  const listed = page.getByRole("row").filter({ hasText: service });
  await expect(listed.getByRole("timer")).toHaveText(["until reset", /^1[45]:\d\d$/]);
  await listed.getByRole("button", { name: "Extend" }).click();
  await page.getByRole("menuitem", { name: "4 hours" }).click();
  await expect(listed.getByRole("timer").last()).toHaveText(/^(4h|3h 59m)$/);

  await listed.getByRole("link", { name: "shop.payments" }).click();
  await page.getByRole("button", { name: "End all overrides" }).click();
  await submit(page, "End 2 overrides");
  await expectLevel(page, "shop.payments", "INFO, inherited");
  await expectLevel(page, "shop.db", "WARN, configured");

  await page.getByRole("link", { name: "Audit trail" }).click();
  await choose(page.getByRole("search"), "Action", "Overrides made");
  await page.getByRole("searchbox").fill(`LOOK AT ${service}`);
  await expect(page.getByRole("row")).toHaveText([/Who/, /DEBUG.*shop\.payments/]);
  await page.getByRole("button", { name: "Before and after" }).click();
  await expect(page.getByRole("figure", { name: "the state after" })).toContainText('"DEBUG"');
  await page.getByRole("button", { name: "Export" }).click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: "JSON lines" }).click(),
  ]);
  const exported = JSON.parse((await (await download.createReadStream()).toArray()).join(""));
  expect(exported).toMatchObject({ action: "override.created", service });
});

test("a tree past the limit warns, draws only the rows in sight and can be filtered", async ({ page, launch }) => {
  const app = await launch(shop({ script: 'for (let id = 0; id < 20_100; id++) getLogger("request." + id);' }));
  await page.goto(`${app.path}?logger=request.9999`);
  await expect(page.getByText(/\d+ more loggers not listed/)).toBeVisible();
  await expect(row(page, "request.9999")).toBeInViewport();
  expect(await page.getByRole("treeitem").count()).toBeLessThan(60);
  await page.getByRole("searchbox", { name: "Filter loggers" }).fill("9");
  await expect(row(page, "request.9999").getByRole("mark")).toBeInViewport();
  await page.getByRole("searchbox", { name: "Filter loggers" }).fill("12345");
  await expect(page.getByRole("treeitem")).toHaveText([/root/, /request/, /12345/]);
});

test.describe("on a phone, in the dark", () => {
  test.use({ viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true, colorScheme: "dark" });

  test("two taps set a level, and one resets it", async ({ page, launch }) => {
    const app = await launch(shop());
    await page.goto(app.path);
    await row(page, "shop.payments").getByRole("button", { name: "Change the level" }).tap();
    const debug = page.getByRole("button", { name: "DEBUG", exact: true });
    await expect(debug).toBeInViewport({ ratio: 1 });
    await debug.tap();
    await expectLevel(page, "shop.payments", "DEBUG, overridden");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    await page.getByRole("button", { name: "Reset shop.payments" }).tap();
    await expectLevel(page, "shop.payments", "INFO, inherited");

    await app.run('log.info("on the small screen")');
    await row(page, "shop.payments").getByText("payments").tap();
    await page.getByRole("radio", { name: "Events" }).tap();
    await expect(events(page)).toHaveText([/on the small screen/]);

    await page.goto(`${app.path}?logger=shop&q=small`);
    await expect(events(page), "a link to a search opens on its events").toHaveCount(1);
  });
});
