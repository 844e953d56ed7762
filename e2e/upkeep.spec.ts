import { join } from "node:path";
import Libsql from "libsql";
import { connectAgent } from "../tests/support/sockets.ts";
import { choose, submit } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";

test("a banner names the cause for as long as the database cannot store changes", async ({ page, server }) => {
  await page.goto("/overrides");
  const banner = page.getByRole("alert").filter({ hasText: "The database cannot store changes" });
  const other = new Libsql(join(server.dataDir, "logtiller.db"), { timeout: 10_000 });
  other.exec("BEGIN IMMEDIATE");
  try {
    await expect(banner).toContainText("Another process holds its write lock", { timeout: 30_000 });
    await page.reload();
    await expect(banner).toBeVisible();
  } finally {
    other.exec("ROLLBACK");
  }
  await expect(banner).toBeHidden();
});

test("an admin gives a token an expiry, and removes a service once it has stopped", async ({
  page,
  server,
  service,
}) => {
  await page.goto("/settings/tokens");
  await page.getByRole("button", { name: "Create token" }).click();
  await page.getByLabel("Name").fill(service);
  await choose(page.getByRole("dialog"), "Expires", "After 30 days");
  await page.getByRole("dialog").getByRole("button", { name: "Create token" }).click();
  await submit(page, "Done");
  await expect(page.getByRole("row", { name: service })).toContainText(/Expires in (29|30)d/);

  const { socket } = await connectAgent(server, { service });
  await page.getByRole("navigation", { name: "Settings" }).getByRole("link", { name: "Services" }).click();
  const row = page.getByRole("row", { name: `prod/${service}` });
  await expect(row).toContainText("1 connected");
  await expect(row.getByRole("button")).toHaveCount(0);
  socket.close();
  await row.getByRole("button", { name: "Remove" }).click();
  await submit(page, "Remove");
  await expect(page.getByRole("link", { name: service })).toHaveCount(0);
  await expect(row).toHaveCount(0);
});
