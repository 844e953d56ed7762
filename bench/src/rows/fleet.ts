import assert from "node:assert/strict";
import type { LoggerList } from "@logtiller/shared/api/loggers";
import type { Override } from "@logtiller/shared/api/overrides";
import { startApplication } from "../application.ts";
import { withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { medianTime, startServer, until } from "../server.ts";

const LOGGERS = 100;
const changeFor = (run: number) => ({ logger: "shop.payments", level: run % 2 === 0 ? "DEBUG" : "TRACE" });

function fleet(name: string, agents: number): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope): Promise<Record<string, number>> => {
        const server = await startServer(scope);
        const before = await server.memory();
        await scope.start("fleet", { connection: server.connection, agents, loggers: LOGGERS }).next();
        const change = async (run: number) => {
          const { instances } = await server.api<Override>(`${server.service}/overrides`, changeFor(run));
          return instances.filter(({ state }) => state === "applied").length;
        };
        await until("every agent", async () => (await change(1)) === agents);
        const time = await medianTime(quick ? 3 : 15, async (run) => assert.equal(await change(run), agents));
        if (quick) return { time };
        const after = await server.memory();
        return {
          time,
          "server heap": (after.heap - before.heap) / 1e6,
          "heap an agent": (after.heap - before.heap) / agents / 1e3,
          "server resident": after.resident / 1e6,
        };
      }),
  };
}

const bareBroadcast: Contender = {
  name: "a bare broadcast",
  measure: ({ quick }) =>
    withScope(async (scope) => {
      const { url } = await scope.start("bare-server").next<{ url: string }>();
      await scope.start("fleet", { connection: { url }, agents: 1000, loggers: 4 }).next();
      const time = await medianTime(quick ? 3 : 15, async (revision) => {
        const overrides = [{ id: crypto.randomUUID(), ...changeFor(revision), remainingMs: 900_000 }];
        const response = await fetch(url, { method: "POST", body: JSON.stringify({ revision, overrides }) });
        assert.deepEqual(await response.json(), { acknowledged: 1000 });
      });
      return { time };
    }),
};

const FLEET_UNITS = { time: "ms", "server heap": "MB", "heap an agent": "kB", "server resident": "MB" };

export const fanOut: Row = {
  id: "fan-out",
  work: "From request to the last acknowledgement, 1,000 agents",
  units: FLEET_UNITS,
  rounds: { full: 5, quick: 1 },
  contenders: [fleet("logtiller", 1000), bareBroadcast],
  targets: [{ subject: "logtiller", measure: "time", beside: [bareBroadcast.name], costAtMost: 3 }],
};

export const agentGrowth: Row = {
  id: "growth-agents",
  work: "Growth: ten times the agents",
  units: FLEET_UNITS,
  rounds: { full: 3, quick: 0 },
  contenders: [fleet("100 agents", 100), fleet("1,000 agents", 1000)],
  targets: ["time", "server heap"].map((measure) => ({
    subject: "1,000 agents",
    measure,
    beside: ["100 agents"],
    costAtMost: 10,
  })),
};

/** A change at the root alters every logger, which is then read back. */
function tree(name: string, loggers: number): Contender {
  return {
    name,
    measure: () =>
      withScope(async (scope) => {
        const server = await startServer(scope);
        const before = await server.memory();
        const application = await startApplication(scope, server, { loggers });
        const time = await medianTime(7, async (run) => {
          const { level } = changeFor(run);
          await server.api(`${server.service}/overrides`, { logger: null, level });
          const list = await server.api<LoggerList>(`${server.service}/loggers`);
          assert(list.loggers.length > loggers && list.loggers.every(({ effectiveLevel }) => effectiveLevel === level));
        });
        const { heap } = await application<{ heap: number }>({ task: "heap" });
        return {
          time,
          "server heap": ((await server.memory()).heap - before.heap) / 1e6,
          "application heap": heap / 1e6,
        };
      }),
  };
}

export const loggerGrowth: Row = {
  id: "growth-loggers",
  work: "Growth: ten times the loggers, changing the root's level and reading the tree",
  units: { time: "ms", "server heap": "MB", "application heap": "MB" },
  rounds: { full: 3, quick: 0 },
  contenders: [tree("1,000 loggers", 1000), tree("10,000 loggers", 10_000)],
  targets: ["time", "server heap", "application heap"].map((measure) => ({
    subject: "10,000 loggers",
    measure,
    beside: ["1,000 loggers"],
    costAtMost: 10,
  })),
};
