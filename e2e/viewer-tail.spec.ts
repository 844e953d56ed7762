import type { Page } from "@playwright/test";
import { events } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";
import { button, eventWith, expectStream, exportAs, logNumbered, scroller, search } from "./support/viewer.ts";

const numbered = (last: number) => Array.from({ length: last }, (_, index) => new RegExp(`event ${index + 1}\\.$`));

const rowCount = async (page: Page) => Number(await events(page).last().getAttribute("aria-setsize"));

const setHidden = (page: Page, hidden: boolean) =>
  page.evaluate(`{
    Object.defineProperty(document, "hidden", { value: ${hidden}, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }`);

test("history and tail join with no gap and no duplicate, across a pause, a hidden tab and a server restart", async ({
  page,
  server,
  launch,
}) => {
  const app = await launch(shop({ script: logNumbered(1, 3) }));
  const sent: string[] = [];
  page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => sent.push(String(payload))));
  await page.goto(app.path);
  await app.run(logNumbered(4, 6));
  await expect(events(page)).toHaveText(numbered(6));

  await button(page, "Pause").click();
  await app.run(logNumbered(7, 9));
  await expect(button(page, "3 new events")).toBeVisible();
  await expect(events(page)).toHaveCount(6);
  await button(page, "3 new events").click();
  await expect(events(page)).toHaveText(numbered(9));

  await setHidden(page, true);
  await expect.poll(() => sent.findLast((frame) => frame.includes("tail."))).toContain("tail.stop");
  await app.run(logNumbered(10, 12));
  await setHidden(page, false);
  await expect(events(page)).toHaveText(numbered(12));

  await server.kill();
  await expectStream(page, "Reconnecting…");
  await app.run(logNumbered(13, 15));
  await server.restart();
  await app.run(logNumbered(16, 18));
  await expect(events(page)).toHaveText(numbered(18));

  await test.step("what was on the page outlasts the instance", async () => {
    await app.kill();
    await expect(page.getByText("No instance is connected")).toBeVisible();
    await expect(events(page)).toHaveText(numbered(18));
  });
});

// The server stops sending to a socket that owes it too much, so each batch left unacknowledged would count for good.
test("a batch that arrives after its tail has ended is acknowledged all the same", async ({ page, launch }) => {
  const app = await launch(shop());
  const owed = new Set<string>();
  let held: string[] | undefined;
  let deliver = (_message: string) => {};
  await page.routeWebSocket(/./, (socket) => {
    const server = socket.connectToServer();
    deliver = (message) => socket.send(message);
    server.onMessage((message) => {
      const id = /^42\/console,(\d+)\["tail\.batch"/.exec(String(message))?.[1];
      if (id) owed.add(id);
      if (id && held) held.push(String(message));
      else socket.send(message);
    });
    socket.onMessage((message) => {
      owed.delete(/^43\/console,(\d+)/.exec(String(message))?.[1] ?? "");
      server.send(message);
    });
  });
  await page.goto(app.path);
  const leaveBehind = async (text: string, leave: () => Promise<void>) => {
    await expectStream(page, "Live");
    held = [];
    await app.run(`log.info("${text}")`);
    await expect.poll(() => held?.join()).toContain(text);
    await leave();
    for (const message of held) deliver(message);
    held = undefined;
    await expect.poll(() => [...owed]).toEqual([]);
  };
  await leaveBehind("order one", async () => {
    await search(page, "order");
    await expect(events(page)).toHaveCount(1);
  });
  await leaveBehind("order two", async () => {
    await page.getByRole("link", { name: "Captures", exact: true }).click();
    await expect(page.getByRole("heading", { name: "Captures", exact: true })).toBeVisible();
  });
});

test("older pages load without moving the row being read, and only rows in sight are drawn", async ({
  page,
  launch,
  service,
}) => {
  // On a phone, rows are taller than the list first assumes.
  await page.setViewportSize({ width: 390, height: 800 });
  // A page opened too early says so, and fills in by itself.
  await page.goto(`/environments/${service}/search`);
  await expect(page.getByRole("alert")).toContainText("The search failed");
  await launch(shop({ script: logNumbered(1, 1500) }), { environment: service });
  await expect(eventWith(page, "event 1500.")).toBeInViewport();
  const { promise: released, resolve: release } = withResolvers();
  await page.route(/cursor=/, (route) => released.then(() => route.continue()));

  await scroller(page).evaluate((element) => element.scrollTo(0, 0));
  await expectStream(page, "Paused");
  const top = async (text: string) => Number((await eventWith(page, text).boundingBox())?.y);
  await expect.poll(async () => (await top("event 1302.")) - (await top("event 1301."))).toBeGreaterThan(40);
  const place = await top("event 1301.");
  release();
  await expect.poll(() => rowCount(page)).toBe(400);
  await expect(eventWith(page, "event 1300.")).toBeInViewport();
  await expect.poll(() => top("event 1301.")).toBe(place);
  expect(await events(page).count()).toBeLessThan(60);

  await expect(async () => {
    await scroller(page).evaluate((element) => element.scrollTo(0, element.scrollHeight));
    expect(await page.getByRole("status", { name: "Stream" }).innerText()).toBe("Live");
  }).toPass({ intervals: [50] });

  await test.step("an export has every match, not only those on the page", async () => {
    const lines = (await exportAs(page, "text")).trimEnd().split("\n");
    expect(lines).toEqual(numbered(1500).map((pattern) => expect.stringMatching(pattern)));
  });
});

test("in a flood the page stays bounded, shows what it skipped, and holds still when scrolled up", async ({
  page,
  launch,
}) => {
  const script = `
    let count = 0;
    const flood = () => setInterval(() => { for (let i = 0; i < 5000; i++) log.info("event " + ++count, { count }); }, 250);`;
  const app = await launch(shop({ script, loggers: { "shop.payments": { additivity: false } } }));
  await page.goto(app.path);
  await expectStream(page, "Live");
  await app.run("void (globalThis.timer = flood())");
  await expect(page.getByText(/^[\d,]{6,} skipped$/)).toBeVisible();

  await scroller(page).hover();
  await page.mouse.wheel(0, -600);
  await expectStream(page, "Paused");
  await expect(button(page, /^[\d,]{5,} new events$/)).toBeVisible();
  const read = async () => [await events(page).nth(15).innerText(), await events(page).nth(15).boundingBox()];
  const before = await read();
  await expect(button(page, /^[\d,]{6,} new events$/)).toBeVisible();
  expect(await read()).toEqual(before);

  const last = await app.run("(clearInterval(timer), count)");
  await page.keyboard.press("f");
  await expect(eventWith(page, `event ${last} `)).toBeInViewport();
  expect(await rowCount(page)).toBeLessThanOrEqual(5000);
  expect(await events(page).count()).toBeLessThan(60);

  await test.step("the gap is a row, from which its events can be fetched", async () => {
    await page.keyboard.press("f");
    await app.run(logNumbered(1, 2005));
    await button(page, "2,005 new events").click();
    await scroller(page).evaluate((element) => element.scrollTo(0, element.scrollHeight - 2008 * 24));
    await button(eventWith(page, "Skipped 5 events"), "Search this stretch").click();
    await expectStream(page, "Not live");
  });
});

test("the list marks the point before which a full buffer holds only warnings and errors", async ({ page, launch }) => {
  const script = `log.error("early"); await new Promise((later) => setTimeout(later, 5)); ${logNumbered(1, 50)}`;
  const app = await launch(shop({ agent: "buffer: { maxEvents: 10 }", script }));
  await page.goto(app.path);
  await expect(events(page)).toContainText(["early", "Above this line, events are missing", "event 50."]);
});

test("an instance that does not answer is named, and joins once it does", async ({ page, launch }) => {
  const [awake, frozen] = await Promise.all([
    launch(shop({ script: `log.info("from the first")` })),
    launch(shop({ script: `log.info("from the second")` })),
  ]);
  frozen.freeze();
  await page.goto(awake.path);
  await expect(page.getByText(/Events from 1 instance are missing/).locator("..")).toContainText(frozen.id);
  await expect(events(page)).toHaveText([/from the first/]);
  await button(page, /^1 instance, complete since \d/).click();
  await expect(page.getByRole("region", { name: "Buffers searched" })).toContainText(awake.id);

  frozen.thaw();
  await expect(events(page)).toHaveCount(2);
  await expect(page.getByText(/are missing/)).toBeHidden();
});

test("an instance that joins late brings no event from before the range", async ({ page, launch }) => {
  const app = await launch(shop({ script: `log.info("now")` }));
  await page.goto(`${app.path}?from=${new Date(Date.now() - 600_000).toISOString()}`);
  await expectStream(page, "Live");
  const script = `
    const now = Date.now;
    Date.now = () => now() - 3_600_000;
    log.info("an hour ago");
    Date.now = now;
    log.info("now too");`;
  await launch(shop({ script }));
  await expect(events(page)).toHaveText([/now$/, /now too$/]);
});

function withResolvers() {
  let resolve = () => {};
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}
