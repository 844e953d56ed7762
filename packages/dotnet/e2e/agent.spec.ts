import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { startServer } from "../../../tests/support/server.ts";
import { waitFor } from "../../../tests/support/wait.ts";
import { Billing, test } from "./support/dotnet.ts";

const TAX_DEBUG = { logger: "Billing.Tax", level: "DEBUG" };

/** Waits until the example has issued two more invoices, and gives what log4net wrote meanwhile. */
async function nextLines(billing: Billing) {
  const { length } = billing.log;
  return waitFor(
    "more lines",
    () => /issued[\s\S]*issued/.test(billing.log.slice(length)) && billing.log.slice(length),
  );
}

test("the server gets the real appenders, redacted events of every logger, and the Memory appender", async ({
  server,
  billing,
}) => {
  const { appenders } = await server.api.get(`${billing.path}/appenders`);
  expect(appenders.map(({ name }) => name).sort()).toEqual(["AuditFile", "Console", "File", "Startup"]);
  expect(appenders.find(({ name }) => name === "File")).toMatchObject({
    type: "RollingFile",
    options: { maxSizeRollBackups: 2, rollingStyle: "Size" },
    layout: { type: "Pattern" },
  });
  expect(await billing.logger("Audit")).toMatchObject({ additivity: false, appenders: ["AuditFile"], locked: true });

  expect(await billing.found("logger:Audit /booked$/ customer=c1")).toMatchObject({
    level: "INFO",
    properties: { customer: "c1", iban: "[REDACTED]" },
  });
  expect((await billing.found("level>=error")).error.stack).toMatch(/^System\..*KeyNotFoundException.*\n.*Tax\.Add/s);
  expect(await billing.events("DE0212")).toEqual([]);
  expect(await billing.events("", { buffer: "Startup" })).toMatchObject([{ message: "Billing has started" }]);
});

test("console-only DEBUG for one customer reaches the console and no file", async ({ billing }) => {
  const settings = { ...TAX_DEBUG, consoleOnly: true, when: { customer: "c2" } };
  expect(await billing.override(settings)).toMatchObject({ state: "applied" });
  expect(await billing.found("level=debug")).toMatchObject({ consoleOnly: true, properties: { customer: "c2" } });
  await nextLines(billing);
  expect(await billing.events("level=debug -customer=c2")).toEqual([]);
  expect(billing.log).not.toContain("DEBUG");
});

test("a flight recorder saves the failed request's DEBUG lines as a capture", async ({ server, billing }) => {
  await billing.override({ logger: "Billing", level: "DEBUG", flightRecorder: true });
  await waitFor("a capture with the cause", async () => {
    const { captures } = await server.api.get(`/captures?environment=${billing.environment}`);
    const newest = await server.api.get(`/captures/${captures[0].id}/events`);
    return newest.events.some(({ message }) => message === "Looking up the VAT rate for XK");
  });
});

test("silencing a locked logger fails with the reason", async ({ billing }) => {
  const { state, reason } = await billing.override({ logger: null, level: "OFF" });
  expect(state).toBe("failed");
  expect(reason).toContain('locked the logger "Audit"');
});

test("an override stays on top of an edited log4net.config, and a reset uncovers the edit", async ({
  server,
  billing,
}) => {
  const { id } = await billing.override(TAX_DEBUG);
  const file = join(billing.folder, "log4net.config");
  const added = '<logger name="Billing.Tax"><level value="WARN" /></logger></log4net>';
  writeFileSync(file, readFileSync(file, "utf8").replace("</log4net>", added));

  await expect
    .poll(() => billing.logger("Billing.Tax"))
    .toMatchObject({ configuredLevel: "WARN", effectiveLevel: "DEBUG" });
  expect(await nextLines(billing)).toContain("DEBUG");
  await server.api.delete(`/overrides/${id}`);
  await expect.poll(() => billing.logger("Billing.Tax")).toMatchObject({ effectiveLevel: "WARN" });
  await nextLines(billing);
  expect(await nextLines(billing)).not.toContain("DEBUG");
});

test("under a base path, DEBUG ends on time while the server is down, and the agent returns with it", async () => {
  const server = await startServer({ args: ["--base-path", "/logs"] });
  const billing = await new Billing(server, "prod").connected();
  await server.api.post(`${billing.path}/overrides`, { ...TAX_DEBUG, ttl: "6s" });
  await waitFor("DEBUG in the file", () => billing.log.includes("DEBUG"));
  await server.kill();
  await waitFor("lines without DEBUG", async () => !(await nextLines(billing)).includes("DEBUG"));

  await server.restart();
  expect(await billing.found("level=debug")).toMatchObject({ logger: "Billing.Tax" });
  await billing.process.kill();
  await server.stop();
});

test("a bad token is reported as such, and the application logs on", async ({ server, service }) => {
  const billing = new Billing(server, service, { LOGTILLER_TOKEN: "not-a-token" });
  await billing.process.waitForOutput(/refused the agent's token/);
  await nextLines(billing);
  await billing.process.kill();
});
