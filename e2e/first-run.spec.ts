import { execFileSync } from "node:child_process";
import { startApp } from "../tests/support/app.ts";
import { ADMIN, startServer } from "../tests/support/server.ts";
import { expectAccessible } from "./support/accessibility.ts";
import { expectLevel } from "./support/console.ts";
import { expect, testAlone as test } from "./support/fixtures.ts";

test("under a base path: set up, connect an application with the page's lines, lose the server, sign in again", async ({
  page,
}) => {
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
    const command = page.getByRole("figure", { name: "the start command" });
    await expect(command).not.toContainText("YOUR_TOKEN");

    // The shell reads the page's command, and its variables go to an application that knows nothing of Logtiller.
    const printed = execFileSync("bash", ["-c", `npm() { env; }\n${await command.innerText()}`], { encoding: "utf8" });
    const variables = [...printed.matchAll(/^(LOGTILLER_\w+|NODE_OPTIONS)=(.*)$/gm)].map((match) => match.slice(1));
    const script = `import pino from "pino"; const log = pino().child({ module: "app.startup" }); log.info("connected");`;
    app = await startApp(script, { env: Object.fromEntries(variables) });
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
