import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

const TRAFFIC = `
  let order = 0;
  const traffic = () => {
    for (let i = 0; i < 5; i++) log.infoFormat("health check from {0}", "lb-" + i);
    log.debug("cache miss for " + ++order);
    log.debug("cache hit for " + order);
    log.error("charge " + order + " failed", { currency: "JPY", order });
    log.info("charged " + order, { currency: "EUR", order });
  };
  traffic();`;

test("a noisy statement is muted from its row, and an error asks first", async ({ page, launch, service }) => {
  const app = await launch(shop({ script: TRAFFIC }));
  await page.goto(`/services/prod/${service}`);
  await page.getByRole("tab", { name: "Statements" }).click();
  const rows = page.getByRole("list", { name: "Statements" }).getByRole("listitem");
  await expect(rows.first()).toContainText(/health check from \{0\}.*71%/);

  await rows.first().getByRole("button", { name: "Mute…" }).click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText(/about \d+% of this service's log volume, .*B a day/);
  await dialog.getByRole("button", { name: "Mute", exact: true }).click();
  await expect(rows.first()).toContainText("muted");
  await app.run("traffic()");
  await expect(rows.first()).toContainText("5 held back");
  await expect.poll(() => app.stdout).toContain("charged 2");
  expect(app.stdout.match(/health check/g)).toHaveLength(5);

  await rows.filter({ hasText: "failed" }).getByRole("button", { name: "Mute…" }).click();
  await expect(dialog.getByRole("button", { name: "Mute", exact: true })).toBeDisabled();
  await dialog.getByLabel("Hold it back anyway").click();
  await expect(dialog.getByRole("button", { name: "Mute", exact: true })).toBeEnabled();
});

test("a preview finds a DEBUG statement to enable alone", async ({ page, launch, service }) => {
  const app = await launch(shop({ script: `${TRAFFIC} setInterval(traffic, 100);` }));
  await page.goto(`/services/prod/${service}?logger=shop.payments&view=statements`);
  await page.getByRole("button", { name: "Preview DEBUG" }).click();
  await page.getByRole("listitem").filter({ hasText: "cache miss" }).getByRole("button", { name: "Enable…" }).click();
  expect(app.stdout).not.toContain("DEBUG");
  await page.getByRole("dialog").getByRole("button", { name: "Enable", exact: true }).click();
  await expect.poll(() => app.stdout).toContain("DEBUG shop.payments cache miss");
  expect(app.stdout).not.toContain("cache hit");
});

test("the value that all the errors share is one click away, and narrows the search", async ({
  page,
  launch,
  service,
}) => {
  await launch(shop({ script: TRAFFIC }));
  await page.goto(`/services/prod/${service}?q=level:error`);
  await page.getByRole("tab", { name: "Properties" }).click();
  await page
    .getByRole("region", { name: "currency" })
    .getByRole("button", { name: /^JPY.*100%/ })
    .click();
  await expect(page).toHaveURL(/q=level%3Aerror\+currency%3AJPY$/);
  await expect(page.getByRole("button", { name: "Details of ERROR: charge 1 failed" })).toBeVisible();
});
