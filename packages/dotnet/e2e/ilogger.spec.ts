import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { waitFor } from "../../../tests/support/wait.ts";
import { type Program, test } from "./support/dotnet.ts";

const PAY_DEBUG = { logger: "Shop.Pay", level: "DEBUG" };

/** For each library: whether DEBUG can reach its own output, and else what the warning says. */
const LIBRARIES = {
  "built-in": undefined,
  log4net: undefined,
  "serilog-provider": "Serilog's own minimum level keeps DEBUG out",
  "serilog-factory": "Serilog's own minimum level keeps DEBUG out",
  nlog: "NLog's own minimum level keeps DEBUG out",
};

/** Pays, and waits until the application has written the request's last line. */
async function pay(app: Program, customer: string) {
  await app.get(`/pay/${customer}`);
  await app.process.waitForOutput(new RegExp(`Done with "?${customer}`));
}

const messages = async (app: Program, query: string) => (await app.events(query)).map(({ message }) => message);

for (const [library, warning] of Object.entries(LIBRARIES)) {
  test(`the whole job through ILogger with ${library}`, async ({ server, start }) => {
    const app = await start("WebHost", { args: [`--library=${library}`] }).connected("Shop.Pay");
    const without = start("WebHost", { args: [`--library=${library}`, "--agent=none"] });
    const written = (text: string) => app.process.stdout.split(new RegExp(text.replace(" ", ' "?'))).length - 1;
    const reset = ({ id }: { id: string }) => server.api.delete(`/overrides/${id}`);

    await test.step("with no override, the output is what it is without the agent", async () => {
      await Promise.all([pay(app, "first"), pay(without, "first")]);
      const steady = ({ process, folder }: Program) =>
        process.output.replaceAll(folder, "").replace(/:\d{4,5}|0H\w{11}|[\da-f]{16,}|logtiller-test-\w+/g, "");
      expect(steady(app)).toBe(steady(without));
      await without.process.kill();
      expect(await messages(app, "logger:Shop")).toEqual(["Done with first"]);
    });

    await test.step("the tree, the explanation and the cost estimate", async () => {
      expect(await app.logger("Shop.Pay")).toMatchObject({ configuredLevel: null, effectiveLevel: "INFO" });
      await expect.poll(() => app.logger("Microsoft.AspNetCore")).toMatchObject({ configuredLevel: "WARN" });
      expect(await app.explain("Microsoft.AspNetCore.Routing", "INFO")).toContain(
        warning ? "'s own minimum level, so INFO is disabled" : 'the filter rule "Microsoft.AspNetCore": "Warning"',
      );
      await waitFor("the disabled calls' rate", async () => {
        await app.get("/pay/counted");
        const { loggers } = await server.api.get(`${app.path}/stats`);
        return loggers.find(({ name }) => name === "Shop.Pay")?.suppressed?.DEBUG > 0;
      });
    });

    await test.step("DEBUG, once, with a budget", async () => {
      const { state, warnings, id } = await app.override({ ...PAY_DEBUG, budget: { events: 2 } });
      expect([state, warnings]).toEqual(["applied", warning && [expect.stringContaining(warning)]]);
      for (const customer of ["one", "two", "three"]) await pay(app, customer);
      expect(await messages(app, "level=debug")).toEqual(["Checking two", "Checking one"]);
      expect(["one", "two", "three", "the"].map((name) => written(`Checking ${name}`))).toEqual(
        warning ? [0, 0, 0, 0] : [1, 1, 0, 0],
      );
      await expect.poll(async () => (await server.api.get(`/overrides/${id}`)).ended?.cause).toBe("budget");
    });

    await test.step("DEBUG for one customer", async () => {
      const override = await app.override({ ...PAY_DEBUG, when: { Customer: "ada" } });
      for (const customer of ["bob", "ada"]) await pay(app, customer);
      expect(await messages(app, "level=debug Payer:bob")).toEqual([]);
      expect(await messages(app, "level=debug Customer:ada EventId:1")).toEqual(["Checking ada"]);
      expect([written("Checking bob"), written("Checking ada")]).toEqual([0, warning ? 0 : 1]);
      await reset(override);
    });

    await test.step("console-only DEBUG, found by its trace", async () => {
      const override = await app.override({ ...PAY_DEBUG, consoleOnly: true });
      expect(override.warnings).toBeUndefined();
      const trace = "0af7651916cd43dd8448eb211c80319c";
      await app.get("/pay/quiet", { traceparent: `00-${trace}-b7ad6b7169203331-01` });
      await pay(app, "later");
      expect(await app.events(`level=debug trace_id:${trace}`)).toMatchObject([{ consoleOnly: true }]);
      expect(written("Checking quiet")).toBe(0);
      await reset(override);
    });

    await test.step("the flight recorder", async () => {
      await app.override({ ...PAY_DEBUG, flightRecorder: true });
      for (const customer of ["fine", "broke"]) await pay(app, customer);
      const { id } = await waitFor(
        "a capture",
        async () => (await server.api.get(`/captures?environment=${app.environment}`)).captures[0],
      );
      const { events } = await server.api.get(`/captures/${id}/events`);
      expect(events.map(({ message }) => message).sort()).toEqual(["Checking broke", "Declined"]);
    });

    expect(await app.process.kill("SIGTERM")).toBe(0);
    expect(app.process.stderr).toBe("");
  });
}

test("with log4net behind ILogger, code that calls log4net directly is in the same instance", async ({ start }) => {
  const app = await start("WebHost", { args: ["--library=log4net"] }).connected("Shop.Pay");
  await app.override({ logger: null, level: "DEBUG" });
  await pay(app, "ada");
  expect(await messages(app, "logger:Legacy")).toEqual(["Taxing ada"]);
  expect(app.process.stdout).toContain("DEBUG Legacy.Tax Taxing ada");
  await app.connected("Legacy.Tax");
  expect(await app.explain("Legacy.Tax", "DEBUG")).toMatch(/so DEBUG is enabled.*"out" takes it/s);
});

test("the example has no log4net, follows an edited appsettings.json, and shows the rule that stops DEBUG", async ({
  server,
  start,
}) => {
  const app = start("Storefront", { env: { LOGTILLER_SERVICE: undefined } });
  Object.assign(app, { path: `/services/${app.environment}/Storefront` });
  await app.get("/pay/ada/EUR");
  await app.connected("Storefront.Payments");
  expect(readFileSync(join(app.folder, "Storefront.deps.json"), "utf8")).not.toContain("log4net");
  const { appenders } = await server.api.get(`${app.path}/appenders`);
  expect(appenders.map(({ name }) => name)).toEqual(["Console", "Debug", "EventSource"]);

  const logging = { LogLevel: { Storefront: "Warning" }, Console: { LogLevel: { "Storefront.Pay": "Error" } } };
  writeFileSync(join(app.folder, "appsettings.json"), JSON.stringify({ Logging: logging }));
  await expect.poll(() => app.logger("Storefront.Payments")).toMatchObject({ configuredLevel: "ERROR" });
  const rule = 'the filter rule "Storefront.Pay": "Error" for the provider Console';
  const { warnings } = await app.override({ logger: "Storefront.Payments", level: "DEBUG" });
  expect(warnings).toEqual([expect.stringContaining(rule)]);
  expect(await app.explain("Storefront.Payments", "DEBUG")).toContain(
    `"Console" does not take DEBUG, because of ${rule}`,
  );
  await app.get("/pay/ada/JPY");
  expect(await messages(app, "Decimals:0")).toEqual(["Sending 49.90 in JPY, which has 0 decimals"]);
});
