import { readFileSync } from "node:fs";
import { join } from "node:path";
import { choose, details, submit } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";

const card = (page, name) => page.getByRole("region", { name: `Appender ${name}` });
const second = { type: "Console", layout: { type: "Pattern", conversionPattern: "second %message%newline" } };

test("attach, additivity and detach reroute events, and Reset undoes them", async ({ page, launch }) => {
  const app = await launch(shop({ appenders: { second } }));
  const applied = details(page).getByRole("article").filter({ hasText: "applied" });
  await page.goto(`${app.path}?logger=shop.payments`);

  await page.getByRole("button", { name: "Attach an appender" }).click();
  await page.getByRole("menuitem", { name: "second" }).click();
  await submit(page, "Attach");
  await expect(applied).toHaveCount(1);
  await app.run('log.info("both")');

  await page.getByRole("switch", { name: "Additivity" }).click();
  await submit(page, "Turn off");
  await expect(applied).toHaveCount(2);
  await app.run('log.info("own")');

  await page.getByRole("article", { name: "Additivity off" }).getByRole("button", { name: "Reset" }).click();
  await expect(page.getByRole("switch", { name: "Additivity" })).toBeChecked();
  await page.getByRole("treeitem").first().click();
  await page.getByRole("button", { name: "Detach out" }).click();
  await submit(page, "Detach");
  await expect(details(page).getByRole("deletion")).toHaveText("out");
  await app.run('log.info("detached")');
  await expect.poll(() => app.stdout).toBe("second both\nINFO shop.payments both\nsecond own\nsecond detached\n");
});

test("an appender's threshold, filters and layout are tuned, with a preview on a recent event", async ({
  page,
  launch,
}) => {
  const app = await launch(shop({ script: 'log.info("a recent event");' }));
  await page.goto(`${app.path}/appenders`);
  await page.getByRole("button", { name: "Tune out" }).click();
  const dialog = page.getByRole("dialog");
  await choose(dialog, "Threshold", "WARN");
  await dialog.getByRole("button", { name: "Add filter" }).click();
  await choose(dialog, "Filter type", "StringMatch");
  await dialog.getByLabel("String to match").fill("noise");
  await choose(dialog, "Accept on match", "false");
  await dialog.getByLabel("Conversion pattern").fill("[%level] %message%newline");
  await expect(dialog.getByRole("figure", { name: "Preview" })).toContainText("[INFO] a recent event");
  await submit(page, "Apply");

  await expect(card(page, "out")).toContainText("overridden, configured Pattern %level %logger");
  await app.run('[log.info("low"), log.warn("noise"), log.warn("signal")]');
  await card(page, "out").getByRole("button", { name: "Reset" }).click();
  await expect(card(page, "out")).not.toContainText("overridden");

  await page.getByRole("button", { name: "Change the repository threshold" }).click();
  await choose(dialog, "Threshold", "ERROR");
  await submit(page, "Apply");
  await expect(page.getByText("overridden, configured ALL")).toBeVisible();
  await app.run('[log.warn("stopped"), log.error("let through")]');
  await expect
    .poll(() => app.stdout)
    .toBe("INFO shop.payments a recent event\n[WARN] signal\nERROR shop.payments let through\n");
});

test("a new appender's form comes from its options, and a file outside the allowed folders names the option", async ({
  page,
  launch,
}) => {
  const app = await launch(
    shop({ agent: 'allowedFolders: ["logs"]', script: '(await import("node:fs")).mkdirSync("logs");' }),
  );
  await page.goto(`${app.path}/appenders?logger=shop.payments`);
  await page.getByRole("button", { name: "New appender" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name", { exact: true }).fill("incident");
  await test.step("Escape closes an open select, and keeps what was typed in the dialog", async () => {
    await dialog.getByRole("combobox", { name: "Type", exact: true }).click();
    await expect(page.getByRole("option", { name: "Memory" })).toBeFocused();
    await page.keyboard.press("Escape");
    await expect(page.getByRole("listbox")).toBeHidden();
    await expect(dialog.getByLabel("Name", { exact: true })).toHaveValue("incident");
  });
  await choose(dialog, "Type", "File");
  await dialog.getByLabel("File (required)").fill("logs/../escaped.log");
  await dialog.getByRole("button", { name: "Create" }).click();
  await expect(dialog.getByRole("alert")).toContainText("allowedFolders");

  await dialog.getByLabel("File (required)").fill("logs/incident.log");
  await submit(page, "Create");
  await expect(card(page, "incident")).toContainText(/temporary.*shop\.payments.*incident\.log/);
  await app.run('log.info("for the file")');
  await card(page, "incident").getByRole("button", { name: "Reset" }).click();
  await expect(card(page, "incident")).toBeHidden();
  await expect.poll(() => readFileSync(join(app.folder, "logs/incident.log"), "utf8")).toContain("for the file");
});

test("a new buffering appender forwards to the chosen appender when its evaluator fires", async ({ page, launch }) => {
  const app = await launch(shop({ appenders: { second }, loggers: { elsewhere: { appenders: ["second"] } } }));
  await page.goto(`${app.path}/appenders`);
  await page.getByRole("button", { name: "New appender" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name", { exact: true }).fill("held");
  await choose(dialog, "Type", "BufferingForwarding");
  await choose(dialog, "Evaluator type", "Level");
  await choose(dialog.getByRole("group", { name: "Evaluator", exact: true }), "Threshold", "ERROR");
  await expect(dialog.getByRole("button", { name: "Create" })).toBeDisabled();
  await dialog.getByRole("checkbox", { name: "second" }).check();
  await submit(page, "Create");
  await expect(card(page, "held")).toContainText("applied");
  await app.run('[log.info("cause"), log.error("effect")]');
  await expect.poll(() => app.stdout).toContain("second cause\nsecond effect\n");
});

test("the view shows rates, drops and the last error, and no secret", async ({ page, launch }) => {
  const appenders = {
    // Its folder is a file, so it can never be written.
    broken: { type: "File", file: "app.mjs/app.log" },
    mail: { type: "Smtp", smtpHost: "127.0.0.1", from: "a@example.test", to: "b@example.test", password: "hunter2" },
  };
  const script = 'setInterval(() => log.info("tick"), 50);';
  const app = await launch(shop({ appenders, loggers: { shop: { appenders: ["broken"] } }, script }));
  await page.goto(`${app.path}/appenders`);
  await expect(card(page, "out")).toContainText(/[1-9][\d.]*\/s.*\(root\)/);
  await expect(card(page, "broken")).toContainText(/[1-9]\d* dropped.*Last error.*app\.mjs/);
  await expect(card(page, "mail")).toContainText("password=********");
  await expect(page.getByRole("main")).not.toContainText("hunter2");
});
