import { connectAgent } from "../tests/support/sockets.ts";
import { details, expectLevel, openLevelMenu, pickLevel, row } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

test("a descendant with its own level is named, and one click includes or resets it", async ({ page, launch }) => {
  const app = await launch(shop());
  const enabled = () => app.run(`getLogger("shop.db").isDebugEnabled`);
  const warning = "shop.db (WARN) keeps its own level";
  await page.goto(app.path);
  const menu = await openLevelMenu(page, "shop");
  await expect(menu.getByRole("button", { name: "DEBUG" })).toHaveAccessibleDescription(/keeps its own level/);
  await pickLevel(menu, "DEBUG");
  await expect(details(page)).toContainText(warning);
  await expect(row(page, "shop")).toHaveAccessibleName(/keeps its own level/);

  await page.getByRole("button", { name: "Include 1 descendant" }).click();
  await expect(details(page)).not.toContainText(warning);
  expect(await enabled()).toBe(true);
  await page.getByRole("button", { name: "Reset with 1 descendant" }).click();
  await expectLevel(page, "shop", "INFO, inherited");
  await expectLevel(page, "shop.db", "WARN, configured");

  await (await openLevelMenu(page, "shop")).getByRole("switch", { name: "Include descendants" }).click();
  await pickLevel(menu, "DEBUG");
  await expectLevel(page, "shop.db", "DEBUG, overridden");
  expect(await enabled()).toBe(true);
});

test("an instance with no library shows its notice and no tree, until it finds one", async ({
  page,
  server,
  service,
}) => {
  const { socket } = await connectAgent(server, { service });
  const report = (library, code, message) => {
    const libraries = [{ levels: [{ name: "INFO", value: 40_000 }], capabilities: ["level"], ...library }];
    const head = {
      libraries,
      appenders: [],
      threshold: "ALL",
      configuredThreshold: "ALL",
      readOnly: false,
      omittedLoggers: 0,
    };
    const root = { name: null, configuredLevel: "INFO", effectiveLevel: "INFO", additivity: true, appenders: [] };
    socket.emit("report", { tree: { head: { ...head, notices: [{ code, message }] }, loggers: [root] } });
  };
  report({ name: "placeholder" }, "no-library", "No logger has been created.");
  await page.goto(`/services/prod/${service}`);
  await expect(page.getByText("No logger has been created.")).toBeVisible();
  await expect(page.getByRole("tree")).toBeHidden();

  report({ name: "pino", versions: ["9.5.0"] }, "unsupported-version", "winston 2.4.7 is too old to bridge.");
  await expectLevel(page, "(root)", "INFO");
  await expect(page.getByText("winston 2.4.7 is too old to bridge.")).toBeVisible();
  await page.getByRole("link", { name: /^Instances/ }).click();
  await expect(page.getByRole("table")).toContainText("pino 9.5.0");
  socket.close();
});
