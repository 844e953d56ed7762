import { startApp } from "../tests/support/app.ts";
import { ADMIN, startServer } from "../tests/support/server.ts";
import { expectAccessible } from "./support/accessibility.ts";
import { expectLevel } from "./support/console.ts";
import { expect, testAlone as test } from "./support/fixtures.ts";

test("under a base path: set up, connect an application with the page's lines, lose the server, sign in again", {
  tag: "@tour",
}, async ({ page }) => {
  const server = await startServer({ args: ["--base-path", "/ops/logs"], env: { LOGTILLER_SELF_AGENT: undefined } });
  const enter = async (password, button) => {
    await page.getByLabel("Username").fill(ADMIN.username);
    await page.getByLabel("Password").fill(password);
    await page.getByRole("button", { name: button }).click();
  };
  let app;
  try {
    await page.goto(server.link);
    await expect(page.getByRole("heading", { name: "Welcome" })).toBeVisible();
    await expectAccessible(page);
    await enter(ADMIN.password, "Create admin");
    await expect(page.getByRole("heading", { name: "Connect an application" })).toBeVisible();
    await expect(page.getByRole("figure", { name: "the install command" })).toContainText(
      `${server.url}/agent/logtiller.tgz`,
    );
    await page.getByLabel("Service").fill("billing/v2.eu");
    await page.getByRole("button", { name: "Create token" }).click();
    await page.getByRole("tab", { name: "pino" }).click();
    const code = page.getByRole("figure", { name: "the code" });
    await expect(code).toContainText("pinoBridge");
    await expect(code).not.toContainText("YOUR_TOKEN");

    app = await startApp(await code.innerText());
    await page.getByRole("link", { name: "Open billing/v2.eu" }).click();
    await expectLevel(page, "app.startup", "INFO");
    await page.getByRole("button", { name: "Set level" }).click();
    await expect(page.getByRole("button", { name: "SILENT" })).toBeVisible();
    await page.keyboard.press("Escape");

    await server.kill();
    await expect(page.getByText("No connection to the server")).toBeVisible();
    await expectAccessible(page);
    await server.restart();
    await expect(page.getByText("No connection to the server")).toBeHidden();

    await page.getByRole("button", { name: "Account" }).click();
    await page.getByRole("menuitemradio", { name: "Dark" }).click();
    await page.getByRole("button", { name: "Account" }).click();
    await page.getByRole("menuitem", { name: "Sign out" }).click();
    await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
    await page.reload();
    await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
    await enter("not the password", "Sign in");
    await expect(page.getByRole("alert")).toContainText(/password/);
    await expectAccessible(page);
    await enter(ADMIN.password, "Sign in");
    await expectLevel(page, "app.startup", "INFO");

    await app.stop();
    await expect(page.getByText("No instance is connected")).toBeVisible();
  } finally {
    await app?.stop();
    await server.stop();
  }
});
