import assert from "node:assert/strict";
import type { SearchResult } from "@logtiller/shared/api/events";
import type { LoggerList, ServiceStats } from "@logtiller/shared/api/loggers";
import type { Override } from "@logtiller/shared/api/overrides";
import type { Overview } from "@logtiller/shared/api/overview";
import type { Service } from "@logtiller/shared/api/services";
import type { StatementList } from "@logtiller/shared/api/statements";
import { type Strain, startCluster } from "../cluster.ts";
import { summarise } from "../compare.ts";
import { BUFFERED, FAILING_LOGGERS, STATEMENTS, timeOf } from "../fleet-answers.ts";
import { withScope } from "../processes.ts";
import type { Contender, Row, Target } from "../row.ts";
import { type BenchServer, until } from "../server.ts";

const SERVICE = "/services/prod/shop";
const LOGGERS = 100;
/** As many as the console asks for. */
const PAGE_EVENTS = 200;
const LOOK_MS = 200;
const REPEATS = 3;
const STEPS = ["change", "service page", "home page", "search", "statements", "reconnect"] as const;

/** The requests that a console makes. Each ends when the answer covers every agent, and throws if it is wrong. */
function requestsTo(api: BenchServer["api"], agents: number, now: number) {
  const applied = (override?: Override) => override?.instances.filter(({ state }) => state === "applied").length;
  const whole = <Answer>(path: string, isWhole: (answer: Answer) => boolean) =>
    until(`all of ${path}`, async () => isWhole(await api<Answer>(path)), LOOK_MS);
  const confirmed = () =>
    whole<{ overrides: Override[] }>(`${SERVICE}/overrides`, ({ overrides }) => applied(overrides[0]) === agents);
  const newestTimes = Array.from({ length: agents }, (_, agent) => timeOf(agent, now, BUFFERED))
    .sort((a, b) => b - a)
    .slice(0, PAGE_EVENTS);
  let level = "TRACE";

  return {
    confirmed,
    listed: () =>
      whole<{ services: Service[] }>(
        "/services",
        ({ services }) => services[0]?.instances.filter(({ libraries }) => libraries.length > 0).length === agents,
      ),
    async change() {
      level = level === "DEBUG" ? "TRACE" : "DEBUG";
      const override = await api<Override>(`${SERVICE}/overrides`, { logger: "shop.payments", level });
      if (applied(override) !== agents) await confirmed();
    },
    servicePage() {
      return Promise.all([
        this.listed(),
        confirmed(),
        api<LoggerList>(`${SERVICE}/loggers`).then(({ loggers, unanswered }) => {
          const { effectiveLevel, differences } = loggers.find(({ name }) => name === "shop.payments") ?? {};
          assert.deepEqual([loggers.length, effectiveLevel, differences, unanswered], [LOGGERS, level, undefined, []]);
        }),
        whole<ServiceStats>(
          `${SERVICE}/stats`,
          ({ loggers, buffers }) => loggers[0]?.rate === agents && buffers.length === agents,
        ),
        whole<{ loggers: { errors: number }[] }>(
          `${SERVICE}/activity`,
          ({ loggers }) => loggers.filter(({ errors }) => errors === agents).length === FAILING_LOGGERS,
        ),
      ]);
    },
    homePage() {
      const counted = ({ services: [shop] }: Overview) => shop?.complete === true && shop.instances === agents;
      return Promise.all([this.listed(), whole("/overview", counted)]);
    },
    async search() {
      const { events, instances, nextCursor } = await api<SearchResult>(`${SERVICE}/events?limit=${PAGE_EVENTS}`);
      assert.equal(instances.length, agents);
      assert.deepEqual(
        events.map(({ time }) => Date.parse(time)),
        newestTimes,
      );
      assert(nextCursor);
      return Buffer.byteLength(JSON.stringify(events));
    },
    async statements() {
      const { statements, total } = await api<StatementList>(`${SERVICE}/statements`);
      assert.equal(total.count, agents * BUFFERED);
      assert.deepEqual(
        statements.map(({ count }) => count),
        new Array(STATEMENTS).fill((agents * BUFFERED) / STATEMENTS),
      );
    },
  };
}

function largeFleet(agents: number): Contender {
  return {
    name: `${agents.toLocaleString("en")} agents`,
    measure: () =>
      withScope(async (scope) => {
        const { servers, token, api, bytesMoved } = await startCluster(scope);
        const now = Date.now();
        const requests = requestsTo(api, agents, now);
        const figures: Record<string, number> = {};
        const strains: Strain[] = [];
        const strain = async () => {
          const each = await Promise.all(servers.map((server) => server.strain()));
          strains.push(...each);
          return Math.max(...each.map(({ cpu }) => cpu));
        };
        const step = async (name: (typeof STEPS)[number], work: () => Promise<unknown>, repeats = 1) => {
          const times: number[] = [];
          for (let run = 0; run < repeats; run++) {
            const started = performance.now();
            await work();
            times.push(performance.now() - started);
          }
          figures[name] = summarise(times).median;
          figures[`${name} CPU`] = (await strain()) / repeats;
        };
        const memory = async () => {
          const each = await Promise.all(servers.map((server) => server.memory()));
          const most = (kind: "heap" | "resident") => Math.max(...each.map((one) => one[kind])) / 1e6;
          return { heap: most("heap"), resident: most("resident") };
        };

        const idle = await memory();
        const share = agents / servers.length;
        const fleets = servers.map(({ url }, index) => {
          const connection = { url, token, environment: "prod", service: "shop" };
          const fleet = { connection, agents: share, first: index * share, loggers: LOGGERS, now };
          return scope.start("fleet", { ...fleet, reconnect: true, polite: true });
        });
        const counted = async (what: "connected" | "eventsSent") => {
          const each = await Promise.all(fleets.map((fleet) => fleet.ask<Record<typeof what, number>>({})));
          return each.reduce((sum, counts) => sum + counts[what], 0);
        };
        await Promise.all(fleets.map((fleet) => fleet.next()));
        await requests.listed();
        await strain();

        await step("change", requests.change, REPEATS);
        // These two are asked once, because a repeat would be answered from what the servers have kept.
        await step("service page", () => requests.servicePage());
        await step("home page", () => requests.homePage());
        await step("search", requests.search, REPEATS);
        await step("statements", requests.statements, REPEATS);

        figures["events read by a search"] = (await counted("eventsSent")) / REPEATS;
        let page = 0;
        const moved = await bytesMoved(async () => {
          page = await requests.search();
        });
        figures["a page's events"] = page / 1e3;
        figures["search between servers"] = moved / 1e3;
        figures["pages between servers"] = moved / page;
        await strain();
        const { heap, resident } = await memory();

        await Promise.all(servers.map((server) => server.kill()));
        await until("every agent to notice", async () => (await counted("connected")) === 0, LOOK_MS);
        await Promise.all(servers.map((server) => server.start()));
        await step("reconnect", async () => {
          await until("every agent to return", async () => (await counted("connected")) === agents, LOOK_MS);
          await requests.confirmed();
        });
        return {
          ...figures,
          "heap for agents": heap - idle.heap,
          resident,
          "longest pause": Math.max(...strains.map(({ longestPause }) => longestPause)),
          "slowest /healthz": Math.max(...strains.map(({ slowestHealthz }) => slowestHealthz)),
        };
      }),
  };
}

const [small, large] = [largeFleet(1000), largeFleet(10_000)];
const times = STEPS.flatMap((name) => [name, `${name} CPU`]);

export const largeFleets: Row = {
  id: "large-fleet",
  work: "One service on two servers, with PostgreSQL and Redis. CPU time and memory are the busier server's",
  units: {
    ...Object.fromEntries(times.map((name) => [name, "ms"])),
    "events read by a search": "events",
    "a page's events": "kB",
    "search between servers": "kB",
    "pages between servers": "pages",
    "heap for agents": "MB",
    resident: "MB",
    "longest pause": "ms",
    "slowest /healthz": "ms",
  },
  rounds: { full: 3, quick: 0 },
  contenders: [small, large],
  targets: [
    ...[...times, "heap for agents", "resident"].map(
      (measure): Target => ({ subject: large.name, measure, beside: [small.name], costAtMost: 10 }),
    ),
    // A search's answer says how far each instance's buffer reaches, so three numbers for each must travel with the page.
    { subject: large.name, measure: "pages between servers", valueAtMost: 1.5 },
    { subject: large.name, measure: "slowest /healthz", valueAtMost: 250 },
  ],
};
