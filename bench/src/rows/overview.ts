import assert from "node:assert/strict";
import type { Overview } from "@logtiller/shared/api/overview";
import { openTab } from "../browser.ts";
import { summarise } from "../compare.ts";
import { withScope } from "../processes.ts";
import type { Row } from "../row.ts";
import { startServer } from "../server.ts";

const SERVICES = 200;
const LOADS = 5;

/** The page's own clock, once the last of the rows is there. */
const ALL_DRAWN = `new Promise(function look(done) {
  if (document.querySelectorAll("tbody tr").length >= ${SERVICES}) done(performance.now());
  else requestAnimationFrame(() => look(done));
})`;

export const homePage: Row = {
  id: "overview",
  work: "The home page of 200 services with 5 agents each: asking every agent, and drawing every row",
  units: { "ask all": "ms", open: "ms" },
  rounds: { full: 3, quick: 0 },
  contenders: [
    {
      name: "logtiller",
      measure: () =>
        withScope(async (scope) => {
          const server = await startServer(scope);
          const fleet = { connection: server.connection, agents: 5 * SERVICES, services: SERVICES, loggers: 4 };
          await scope.start("fleet", fleet).next();
          const started = performance.now();
          const { services } = await server.api<Overview>("/overview");
          const askAll = performance.now() - started;
          assert.equal(services.filter(({ complete, instances }) => complete && instances === 5).length, SERVICES);

          const page = await openTab(scope, server);
          const times: number[] = [];
          for (let load = 0; load < LOADS; load++) {
            await page.goto(server.connection.url);
            times.push(await page.evaluate<number>(ALL_DRAWN));
          }
          return { "ask all": askAll, open: summarise(times).median };
        }),
    },
  ],
  targets: [{ subject: "logtiller", measure: "open", valueAtMost: 1000 }],
};
