import { expect } from "@playwright/test";
import { waitFor } from "../../../tests/support/wait.ts";
import { test } from "./support/dotnet.ts";

for (const library of ["built-in", "log4net"]) {
  test(`one statement at a time, with ${library} behind ILogger`, async ({ server, start }) => {
    const app = await start("WebHost", { args: [`--library=${library}`] }).connected("Shop.Pay");
    const get = (path: string) => server.api.get(`${app.path}/${path}`);
    const written = (text: string) => app.process.stdout.split(text).length - 1;
    const pay = async (...customers: string[]) => {
      for (const customer of customers) await app.get(`/pay/${customer}`);
    };
    const keep = async (text: string, logger: string, how: unknown) => {
      const { statements } = await get("statements");
      const statement = statements.find((each) => each.text === text && each.logger === logger).id;
      const override = await app.override({ logger, statement, keep: how });
      expect([override.state, override.warnings]).toEqual(["applied", undefined]);
      return override;
    };

    await test.step("statements, properties and activity are counted", async () => {
      const preview = await app.override({ logger: null, level: "DEBUG", consoleOnly: true });
      await pay("c1", "c1", "broke");
      await server.api.delete(`/overrides/${preview.id}`);
      const { statements, unanswered } = await get("statements?q=logger:Shop level>=info");
      expect([statements, unanswered]).toMatchObject([
        [
          { text: "Done with {Payer}", count: 3, example: "Done with broke" },
          { text: "Declined", count: 1 },
        ],
        [],
      ]);
      expect(await app.events(`statement:${statements[0].id}`)).toHaveLength(3);
      const { properties } = await get(`properties?q=statement:${statements[0].id}`);
      expect(properties.find(({ key }) => key === "Customer").values[0]).toEqual({ value: "c1", count: 2 });
      expect((await get("activity")).loggers).toEqual([{ name: "Shop.Pay", warnings: 0, errors: 1 }]);
    });

    await test.step("one is muted, and DEBUG ones are enabled without their neighbours", async () => {
      const mute = await keep("Done with {Payer}", "Shop.Pay", "none");
      await keep("Checking {Payer}", "Shop.Pay", "all");
      if (library === "log4net") await keep("Taxing <*>", "Legacy.Tax", "all");
      await pay("c2", "c2", "other");
      expect((await get("stats")).heldBack).toMatchObject([{ id: mute.id, events: 3 }]);
      expect(await app.events("Done Payer:c2")).toMatchObject([{ consoleOnly: true }, { consoleOnly: true }]);
      await server.api.delete(`/overrides/${mute.id}`);
      await pay("c3");
      await app.process.waitForOutput(/Done with c3/);
      const lines = ["Done with c2", "Checking c2", "Checking the payroll", "Taxing c2", "Taxing other"];
      expect(lines.map(written)).toEqual([0, 2, 0, library === "log4net" ? 2 : 0, 0]);
    });

    await test.step("a flight recorder waits for its trigger", async () => {
      await app.override({ logger: "Shop", level: "DEBUG", flightRecorder: true, trigger: "Done Payer:rare" });
      await pay("broke", "rare");
      const captures = await waitFor("a capture", async () => {
        const found = (await server.api.get(`/captures?environment=${app.environment}`)).captures;
        return found.length > 0 && found;
      });
      expect(captures).toMatchObject([{ title: "Done with rare" }]);
    });
    expect(app.process.stderr).toBe("");
  });
}

test("with log4net alone, a format is a statement, and a rate keeps it out of the file", async ({
  server,
  billing,
}) => {
  const statement = await waitFor("a format", async () => {
    const { statements } = await server.api.get(`${billing.path}/statements?q=level=info`);
    return statements.find(({ text }) => text === "Invoice {0} issued for {1:N2} EUR");
  });
  await billing.override({ logger: statement.logger, statement: statement.id, keep: { perSecond: 1 } });
  const [held, passed] = await waitFor("an event that passed after one that was held back", async () => {
    const events = (await billing.events(`statement:${statement.id}`)).reverse();
    const first = events.findIndex(({ consoleOnly }) => consoleOnly);
    const later = events.slice(first).find(({ consoleOnly }) => !consoleOnly);
    return first >= 0 && later && [events[first], later];
  });
  expect([held, passed].map(({ message }) => billing.log.includes(message))).toEqual([false, true]);
});
