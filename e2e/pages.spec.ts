import { expectAccessible, PHONE } from "./support/accessibility.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

const script = `
  log.info("card accepted", { userId: "u7" });
  log.warn("slow gateway");
  log.error("charge failed", new Error("declined", { cause: new Error("timed out") }), { userId: "u7" });`;

test("every page and dialog is accessible in light, in dark and on a phone", async ({ page, server, launch }) => {
  test.slow();
  const { path } = await launch(shop({ script, appenders: { recent: { type: "Memory" } } }));
  await server.api.post(`${path}/overrides`, { logger: "shop.payments", level: "DEBUG", reason: "charges fail" });
  const capture = await server.api.post(`${path}/captures`, { title: "The night of the yen" });
  await server.api.post("/tokens", { kind: "agent", name: "for the tour", environment: "prod" });
  await server.api.post("/users", {
    name: "night-shift",
    password: "known to nobody else",
    grants: [{ role: "viewer", environment: null, service: null }],
  });

  // What to open (an address, or a button of the view before), a text that shows once it has loaded, and a menu item.
  const views: [open: string | RegExp, shows: string, item?: string][] = [
    ["/", "Errors just now"],
    [`${path}?show=failing`, "Failing"],
    [/^Narrow the tree/, "noisiest"],
    [`${path}?logger=shop.payments`, "charge failed"],
    [/^Set level/, "Send the extra events to"],
    [/^Why don't I see/, "Send a test event"],
    [/^End all overrides/, "Every instance goes back"],
    [/^Attach an appender/, "Attach recent to", "recent"],
    [`${path}/appenders`, "Attached to"],
    [/^Tune out/, "Layout type"],
    [/^New appender/, "Max events"],
    [`${path}/changes`, "charges fail"],
    [/^Make it permanent/, "<log4net"],
    [`${path}/instances`, "Last seen"],
    [`${path}/buffers`, "charge failed"],
    [/^Clear recent/, "Clear recent?"],
    ["/environments/prod/search?q=declined", "charge failed"],
    [/^Details of ERROR/, "Caused by"],
    [/^Show in context/, "slow gateway"],
    [/^Any time/, "Last 15m"],
    [/^Save as capture/, "Stores the newest"],
    [/^Export and display/, "JSON lines"],
    [`/captures/${capture.id}`, "charge failed"],
    ["/captures", "The night of the yen"],
    [/^Delete The night/, "go for good"],
    ["/overrides", "charges fail"],
    ["/audit", "charges fail"],
    ["/connect", "Run it"],
    ["/settings/users", "everywhere"],
    [/^Add user/, "Username"],
    [/^Manage night-shift/, "Roles of night-shift", "Change roles"],
    [/^Manage night-shift/, "Reset the password of", "Reset password"],
    [/^Manage night-shift/, "Disable night-shift?", "Disable"],
    [/^Manage night-shift/, "Delete night-shift?", "Delete"],
    ["/settings/tokens", "for the tour"],
    [/^Create token/, "Say what uses it"],
    [/^Revoke for the tour/, "Revoke “for the tour”?"],
    ["/settings/environments", "Any duration"],
    [/^Edit the policy/, "Longest duration"],
    ["/nowhere", "There is no page"],
    [/^Go to anything/, "Search prod"],
    [/^Account/, "Keyboard shortcuts"],
    [/^Account/, "Current password", "Change password"],
    [/^Account/, "Shortcuts and search syntax", "Keyboard shortcuts"],
    ["/api/v1/docs", "/overrides"],
  ];
  for (const [open, shows, item] of views) {
    await test.step(String(open), async () => {
      await page.keyboard.press("Escape");
      await (typeof open === "string" ? page.goto(open) : page.getByRole("button", { name: open }).first().click());
      if (item) await page.getByRole("menuitem", { name: item }).click();
      await expect(page.getByText(shows).filter({ visible: true }).first()).toBeVisible();
      await expectAccessible(page);
    });
  }

  await test.step("a flight recorder's options", async () => {
    await page.goto(`${path}?logger=shop.payments&dialog=level`);
    await page.getByRole("radio", { name: "Flight recorder" }).click();
    await expect(page.getByLabel("Trigger")).toBeVisible();
    await expectAccessible(page);
  });

  await test.step("the phone's navigation", async () => {
    await page.setViewportSize(PHONE);
    await page.goto("/overrides");
    await page.getByRole("button", { name: "Open navigation" }).click();
    await expect(page.getByRole("dialog", { name: "Navigation" })).toBeVisible();
    await expectAccessible(page);
    await page.getByRole("button", { name: "Close navigation" }).click();
    await expect(page.getByRole("dialog")).toBeHidden();
  });

  await test.step("waiting for the server", async () => {
    await page.route("**/api/v1/audit*", () => {});
    await page.goto("/audit");
    await expect(page.getByText(/^Loading the/)).toBeVisible();
    await expectAccessible(page);
  });
});
