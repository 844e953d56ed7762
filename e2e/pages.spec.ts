import { expectAccessible } from "./support/accessibility.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

const script = `
  log.info("card accepted", { userId: "u7" });
  log.warn("slow gateway");
  log.error("charge failed", new Error("declined", { cause: new Error("timed out") }), { userId: "u7" });`;

test("every page and dialog is accessible in light, in dark and on a phone", { tag: "@tour" }, async ({
  page,
  server,
  launch,
}) => {
  test.slow();
  const { path } = await launch(shop({ script }));
  await server.api.post(`${path}/overrides`, { logger: "shop.payments", level: "DEBUG", reason: "charges fail" });
  const capture = await server.api.post(`${path}/captures`, { title: "The night of the yen" });
  await server.api.post("/tokens", { kind: "agent", name: "for the tour", environment: "prod" });

  // What to open (an address, or a button of the view before), and a text that shows once it has loaded.
  const views: [open: string | RegExp, shows: string][] = [
    [`${path}?logger=shop.payments`, "charge failed"],
    [/^Set level/, "Send the extra events to"],
    [/^Why don't I see/, "Send a test event"],
    [`${path}/appenders`, "Attached to"],
    [/^Tune out/, "Layout type"],
    [/^New appender/, "Max events"],
    [`${path}/changes`, "charges fail"],
    [/^Make it permanent/, "<log4net"],
    [`${path}/instances`, "Last seen"],
    [`${path}/buffers`, "charge failed"],
    ["/environments/prod/search?q=declined", "charge failed"],
    [/^Details of ERROR/, "Caused by"],
    [/^Show in context/, "slow gateway"],
    [/^Any time/, "Last 15m"],
    [/^Save as capture/, "Stores the newest"],
    [`/captures/${capture.id}`, "charge failed"],
    ["/captures", "The night of the yen"],
    ["/overrides", "charges fail"],
    ["/audit", "charges fail"],
    ["/connect", "Run it"],
    ["/settings/users", "everywhere"],
    [/^Add user/, "Username"],
    ["/settings/tokens", "for the tour"],
    [/^Create token/, "Say what uses it"],
    ["/settings/environments", "Any duration"],
    [/^Edit the policy/, "Longest duration"],
    ["/nowhere", "There is no page"],
    [/^Go to anything/, "Search prod"],
    [/^Account/, "Keyboard shortcuts"],
    ["/api/v1/docs", "/overrides"],
  ];
  for (const [open, shows] of views) {
    await test.step(String(open), async () => {
      await page.keyboard.press("Escape");
      await (typeof open === "string" ? page.goto(open) : page.getByRole("button", { name: open }).first().click());
      await expect(page.getByText(shows).filter({ visible: true }).first()).toBeVisible();
      await expectAccessible(page);
    });
  }
});
