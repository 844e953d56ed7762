import { events } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";
import { button, eventWith, expand, expectStream, exportAs, queryBox, search } from "./support/viewer.ts";

test.use({ timezoneId: "Asia/Kolkata", permissions: ["clipboard-read", "clipboard-write"] });

const CHECKOUT = shop({
  script: `
    log.info("card accepted", { userId: "u1", order: { total: 20 } });
    getLogger("shop.cart").info("cart opened", { userId: "u7" });
    const members = new AggregateError([new RangeError("no route"), new Error("timed out")], "all gateways failed");
    log.error("charge failed", new TypeError("declined", { cause: members }), { userId: "u7", order: { total: 120 } });
    log.warn("will retry");`,
});

test("the box completes, points at mistakes and highlights matches, and the URL holds the search", async ({
  page,
  launch,
}) => {
  const app = await launch(CHECKOUT);
  await page.goto(app.path);
  await expect(events(page)).toHaveCount(4);

  await test.step("loggers, levels and property keys are completed, and a pause in typing searches", async () => {
    await page.keyboard.press("/");
    await page.keyboard.type("logg");
    await page.keyboard.press("Tab");
    await page.keyboard.type("gate");
    await expect(page.getByRole("option")).toHaveText([/^shop.payments.gateway/]);
    await queryBox(page).fill("level>=e");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await page.keyboard.type("tot");
    await page.getByRole("option", { name: "order.total:" }).click();
    await page.keyboard.type("120");
    await expect(events(page)).toHaveText([/charge failed/]);
    await expect.poll(() => new URL(page.url()).searchParams.get("q")).toBe("level>=error order.total:120");
  });

  await test.step("a mistake is underlined, and the last result stays", async () => {
    await search(page, "card level>=loud");
    await expect(page.getByRole("search").getByRole("alert")).toContainText('"loud" is not a level');
    await expect(page.getByRole("search").locator("u")).toHaveText("loud");
    await expect(events(page)).toHaveCount(1);
  });

  await test.step("properties, words and regular expressions are marked, keys are not, and Back returns", async () => {
    await search(page, "userId:u1 OR total");
    await expect(events(page).locator("mark")).toHaveText(["userId=u1"]);
    await search(page, "CARD");
    await expect(events(page).locator("mark")).toHaveText(["card"]);
    await search(page, "/op.ned|ret+ry/");
    await expect(events(page).locator("mark")).toHaveText(["opened", "retry"]);
    await page.goBack();
    await expect(queryBox(page)).toHaveValue("CARD");
  });

  await test.step("no match, and a link with a mistake, say what to do", async () => {
    await search(page, "unheard");
    await button(page, "Clear the filters").click();
    await expect(events(page)).toHaveCount(4);
    await page.goto(`${app.path}?q=since:soon`);
    await expect(page.getByRole("search").locator("u")).toHaveText("soon");
  });
});

test("an event opens to its causes and values, which filter, lead across the environment and show context", async ({
  page,
  launch,
  service,
}) => {
  const environment = service;
  const [app] = await Promise.all([
    launch(CHECKOUT, { environment }),
    launch(shop({ script: `log.info("stock reserved", { userId: "u7" })` }), { environment, service: "warehouse" }),
  ]);
  await page.goto(`${app.path}?logger=shop.payments`);
  const failure = await expand(page, "charge failed");
  await expect(failure).toContainText(
    /userId.*TypeError: declined.*app\.mjs.*Caused by AggregateError: all gateways failed.*1 of 2 RangeError: no route.*2 of 2 Error: timed out/,
  );

  await test.step("its link opens it among what the instance logged around it", async () => {
    await button(failure, "Copy link").click();
    await page.goto(await page.evaluate<string>("navigator.clipboard.readText()"));
    const context = page.getByRole("dialog", { name: "In context" });
    await expect(context.getByRole("listitem")).toHaveText([/accepted/, /cart opened/, /charge failed/, /will retry/]);
    await expect(context.locator("[aria-current]")).toContainText("charge failed");
    await page.keyboard.press("Escape");
  });

  await test.step("a value filters, or is left out", async () => {
    await button(await expand(page, "card accepted"), "Hide events with this userId").click();
    await expect(events(page)).toHaveText([/charge failed/, /will retry/]);
    await button(await expand(page, "charge failed"), "120").click();
    await expect(queryBox(page)).toHaveValue("-userId:u1 order.total:120");
    await expect(events(page)).toHaveCount(1);
  });

  await test.step("a value is followed through every service", async () => {
    await (await expand(page, "charge failed")).getByRole("link", { name: "Follow this userId" }).click();
    await expect(page).toHaveURL(`/environments/${environment}/search?q=userId%3Au7`);
    await expect(events(page)).toHaveCount(3);
    await expect(eventWith(page, "stock reserved")).toContainText("warehouse");
  });
});

test("messages stay clean text, on the page and in exports, whose times carry the zone that the page names", async ({
  page,
  server,
  launch,
}) => {
  const app = await launch(shop());
  await server.api.post(`${app.path}/overrides`, { logger: "shop", level: "DEBUG", consoleOnly: true });
  await page.goto(app.path);
  await expect(page.getByText("Waiting for events")).toBeVisible();
  await app.run(String.raw`[
    log.info("\x1b[31mred\x1b[0m <img src=x onerror=alert(1)>"), log.debug("=SUM(A1)"), log.info("x".repeat(200_000)),
  ]`);
  await expect(events(page)).toHaveText([
    /shop.paymentsred <img src=x onerror=alert\(1\)>$/,
    /Logtiller only=SUM/,
    /truncatedxxx/,
  ]);

  const time = events(page).first().locator("time");
  const logged = Date.parse(String(await time.getAttribute("datetime")));
  const local = new Date(logged + 5.5 * 3_600_000).toISOString().replace("Z", "+05:30");
  await expect(time).toContainText(local.slice(11, 23));
  expect(await exportAs(page, "text")).toContain(`${local} INFO  [`);
  const csv = await exportAs(page, "CSV");
  expect(csv).toContain(`"${local}","INFO"`);
  expect(csv).toContain(`"'=SUM(A1)"`);

  await button(page, /^Asia\/.* \(UTC\+05:30\)$/).press("Enter");
  await expect(button(page, "UTC")).toBeVisible();
  await expect(time).toContainText(new Date(logged).toISOString().slice(11, 23));
  const [first] = (await exportAs(page, "JSON lines")).split("\n");
  expect(JSON.parse(String(first))).toMatchObject({ time: new Date(logged).toISOString(), level: "INFO" });
});

test("the histogram counts by level, and narrows the range when dragged or by keyboard", async ({ page, launch }) => {
  const script = `
    const now = Date.now;
    for (const [minutes, level] of [[30, "info"], [20, "error"], [10, "info"]]) {
      Date.now = () => now() - minutes * 60_000;
      log[level](minutes + " minutes ago");
    }
    Date.now = now;`;
  const app = await launch(shop({ script }));
  await page.goto(app.path);
  await expect(button(page, "INFO 2")).toBeVisible();
  const histogram = page.getByRole("slider", { name: "Events over time" });
  const { width = 0 } = (await histogram.boundingBox()) ?? {};
  const at = (share: number) => ({ x: width * share, y: 10 });
  await histogram.dragTo(histogram, { sourcePosition: at(0.2), targetPosition: at(0.5) });
  await expect(events(page)).toHaveText([/20 minutes ago/]);
  await expectStream(page, "Not live");
  await histogram.hover();
  await expect(button(page, "INFO 2")).toBeHidden();

  await button(page, "Clear the time range").click();
  await expect(button(page, "INFO 2")).toBeVisible();
  for (const key of ["Home", "Shift+ArrowRight", "Enter"]) await histogram.press(key);
  await expect(events(page)).toHaveText([/30 minutes ago/]);

  await button(page, /^[\d-: ]+ – /).click();
  await button(page, "Last 15m").click();
  await expect(events(page)).toHaveText([/10 minutes ago/]);
  await expectStream(page, "Live");

  await test.step("a typed time is read in the page's zone", async () => {
    await button(page, /^Since /).click();
    await page.getByLabel("From", { exact: true }).fill("2020-01-01T05:30");
    await button(page, "Apply").click();
    await expect(page).toHaveURL(/from=2020-01-01T00%3A00/);
  });

  await test.step("since: narrows it too", async () => {
    await page.goto(`${app.path}?q=minutes since:12m`);
    await expect(page.getByText("10s a bar")).toBeVisible();
  });
});

test("the keyboard moves through events, and the palette jumps and acts", async ({ page, launch, service }) => {
  const app = await launch(CHECKOUT);
  await page.goto("/captures");
  const run = async (typed: string, option: string | RegExp) => {
    await page.keyboard.press("ControlOrMeta+k");
    await page.getByRole("combobox", { name: "Go to or run" }).fill(typed);
    await expect(page.getByRole("option", { selected: true })).toHaveText(option);
    await page.keyboard.press("Enter");
  };
  await expect(page.getByRole("heading", { name: "Captures" })).toBeVisible();
  await run(`payments ${service}`, `shop.paymentsprod / ${service}`);
  await expect(page).toHaveURL(`${app.path}?logger=shop.payments`);
  await expect(events(page)).toHaveCount(3);

  for (const key of ["G", "k", "Enter", "c"]) await page.keyboard.press(key);
  await expectStream(page, "Paused");
  await expect(eventWith(page, "charge failed")).toContainText("Caused by");
  expect(await page.evaluate("navigator.clipboard.readText()")).toMatch(/ERROR .* charge failed.*Caused by/s);
  await run("follow", /^Follow/);
  await expectStream(page, "Live");

  await page.keyboard.press("?");
  await expect(page.getByRole("dialog", { name: "Shortcuts" })).toContainText("Follow or pause");
  await page.keyboard.press("Escape");
  await page.keyboard.press("ControlOrMeta+k");
});
