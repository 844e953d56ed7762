import { events } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";
import { button, expand, logNumbered, search } from "./support/viewer.ts";

test("a saved result can be searched after its instance has gone, until it is deleted", async ({ page, launch }) => {
  const app = await launch(
    shop({ script: `log.info("routine"); log.warn("slow gateway"); log.error("charge failed");` }),
  );
  await page.goto(`${app.path}?q=level>=warn`);
  await button(page, "Save as capture").click();
  await page.getByLabel("Title").fill("Night of the <b>yen</b>");
  await page.keyboard.press("Enter");
  const link = await page.getByRole("dialog", { name: "Saved 2 events" }).locator("pre").innerText();
  await app.stop();

  await page.goto(link);
  await expect(page.getByRole("heading", { level: 1 })).toContainText("Night of the <b>yen</b>");
  await expect(events(page)).toHaveText([/slow gateway/, /charge failed/]);
  await search(page, "charge");
  await expect(events(page)).toHaveCount(1);
  await button(await expand(page, "charge failed"), "Show in context").click();
  await expect(page.getByRole("dialog").getByRole("listitem")).toHaveCount(2);
  await page.keyboard.press("Escape");

  await button(page, /^Delete Night/).click();
  await button(page.getByRole("dialog"), "Delete").click();
  await expect(page).toHaveURL("/captures");
  await page.goBack();
  await expect(page.getByText("There is no such capture")).toBeVisible();
});

test("the flight recorder's and a crash's captures appear in the list as they are made", async ({
  page,
  server,
  launch,
  service,
}, { outputDir }) => {
  const options = { env: { LOGTILLER_LAST_WORDS_FOLDER: outputDir } };
  const app = await launch(shop(), options);
  await page.goto(`/captures?environment=prod&service=${service}`);
  await expect(page.getByText("No such captures")).toBeVisible();
  const rows = page.getByRole("region", { name: "Captures" }).locator("tbody tr");

  await server.api.post(`${app.path}/overrides`, { logger: "shop", level: "DEBUG", flightRecorder: true });
  await app.run(`[log.debug("rounded to 0 decimals"), log.error("charge failed")]`);
  await expect(rows).toHaveText([/charge failed.*Flight recorder/]);
  await app.run(`void setTimeout(() => { throw new Error("out of handles"); })`);
  await app.exited;
  await launch(shop(), options);
  await expect(rows).toHaveText([/out of handles.*Crash dump/, /Flight recorder/]);

  await page.getByRole("radio", { name: "Flight recorder" }).click();
  await expect(rows).toHaveCount(1);
  await rows.getByRole("link").click();
  await expect(events(page)).toHaveText([/rounded to 0 decimals/, /charge failed/]);

  await page.goto(`${app.path}/instances`);
  await page.getByRole("link", { name: /crash dump/i }).click();
  await expect(page.getByText(`What ${app.id} logged before it crashed`)).toBeVisible();
});

test("every Memory appender is listed with its fill, and can be browsed, searched and cleared, on a phone too", async ({
  page,
  server,
  launch,
}) => {
  const app = await launch(
    shop({
      appenders: { "recent/all": { type: "Memory", maxEvents: 4 } },
      loggers: { shop: { appenders: ["recent/all"] } },
      script: logNumbered(1, 6),
    }),
  );
  await page.setViewportSize({ width: 390, height: 800 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto(`${app.path}/buffers`);
  const cards = page.getByRole("list", { name: "Buffers" }).getByRole("listitem");
  await expect(cards).toHaveText([/Agent's buffer6 of 10,000 events/, /recent\/all4 of 4 events/]);
  await expect(cards.last().getByRole("meter")).toHaveAttribute("aria-valuenow", "100");
  await expect(events(page)).toHaveCount(6);

  await button(page, "recent/all").click();
  await expect(events(page)).toHaveCount(4);
  await search(page, '"event 5"');
  await expect(events(page)).toHaveText([/event 5/]);
  await button(page, "Clear the search").click();

  await button(page, "Clear recent/all").click();
  await button(page.getByRole("dialog"), "Clear").click();
  await expect(page.getByText("This buffer is empty")).toBeVisible();
  await expect(cards).toHaveText([/6 of 10,000 events/, /0 of 4 events/]);

  await test.step("a viewer is offered neither clearing nor saving", async () => {
    await page.context().clearCookies();
    await page.setExtraHTTPHeaders((await server.apiAs("viewer")).headers);
    await page.reload();
    await expect(cards).toHaveCount(2);
    await expect(button(page, /^(Clear recent|Save as)/)).toHaveCount(0);
  });
});
