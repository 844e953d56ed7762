import fc from "fast-check";
import { expect } from "vitest";
import { startApp, type TestApp } from "./app.ts";
import { startFaultyServer } from "./faulty-server.ts";
import { startRelay } from "./relay.ts";

// The rules are written out again here, from the manual, so that the product's own cannot vouch for themselves.

const SHOP = "/services/prod/shop";
const LEVELS = ["DEBUG", "INFO", "WARN", "ERROR"];
const LOGGERS = ["a", "a.b"];
const HOUR_MS = 3_600_000;

/** Each defines `log(logger, level, message)`, and `written()` for the messages that its own output has got. */
const NATIVE = `
  import { configure, getLogger, withContext } from "logtiller";
  import { startAgent } from "logtiller/agent";
  import { readFileSync } from "node:fs";
  const layout = { type: "Pattern", conversionPattern: "%m%n" };
  configure({ appenders: { file: { type: "File", file: "app.log", layout } }, root: { level: "INFO", appenders: ["file"] } });
  const log = (logger, level, message) => getLogger(logger)[level.toLowerCase()](message);
  const written = () => readFileSync("app.log", "utf8").split("\\n");
  await startAgent({ lastWordsFolder: false }).ready;`;
const PINO = `
  import pino from "pino";
  import { withContext } from "logtiller";
  import { startAgent } from "logtiller/agent";
  import { pinoBridge } from "logtiller/pino";
  const lines = [];
  const root = pino({ level: "info" }, { write: (line) => lines.push(JSON.parse(line).msg) });
  const agent = startAgent({ bridges: [pinoBridge(root)], lastWordsFolder: false });
  const children = { a: root.child({ module: "a" }), "a.b": root.child({ module: "a.b" }) };
  const log = (logger, level, message) => children[logger][level.toLowerCase()](message);
  const written = () => lines;
  await agent.ready;`;

const PROBES = LOGGERS.flatMap((logger) =>
  LEVELS.flatMap((level) => ["u1", "u2"].map((user) => ({ logger, level, user }))),
);
const nameOf = ({ logger, level, user }) => `${logger} ${level} ${user}`;

/** What an application writes under these overrides, which are given oldest first. */
function shouldWrite(overrides, { logger, level, user }): boolean {
  const rank = ({ instance, expiresAt }) => (instance ? 2 : 0) + (expiresAt ? 1 : 0);
  const layered = overrides.filter(({ consoleOnly }) => !consoleOnly).toSorted((a, b) => rank(a) - rank(b));
  const reaches = (override) => LEVELS.indexOf(level) >= LEVELS.indexOf(override.level);
  for (const name of logger === "a.b" ? ["a.b", "a", null] : ["a", null]) {
    const own = layered.filter((override) => override.logger === name);
    const conditional = own.findLast(({ when }) => when?.user === user);
    if (conditional && reaches(conditional)) return true;
    const plain = own.findLast(({ when }) => !when);
    if (plain) return reaches(plain);
  }
  return reaches({ level: "INFO" });
}

function replaces(later, earlier): boolean {
  const sameSetting =
    ["logger", "instance"].every((field) => later[field] === earlier[field]) && later.when?.user === earlier.when?.user;
  return sameSetting && (!later.consoleOnly || earlier.consoleOnly) && (!later.expiresAt || Boolean(earlier.expiresAt));
}

const KINDS = [
  "set",
  "replace",
  "refuse",
  "extend",
  "reset",
  "expire",
  "disconnect",
  "restart",
  "restore",
  "clock",
] as const;

/** Rounds that each have every kind of step in some order, with further changes between them. */
function planSteps(seed: number, rounds: number) {
  const kinds = [...KINDS, "set", "set", "set", "replace", "reset"] as const;
  const round = fc.shuffledSubarray([...kinds], { minLength: kinds.length });
  const dice = fc.record({
    logger: fc.constantFrom(null, ...LOGGERS),
    level: fc.constantFrom(...LEVELS),
    ttl: fc.constantFrom("30d", "never"),
    when: fc.constantFrom(undefined, undefined, { user: "u1" }),
    consoleOnly: fc.constantFrom(undefined, undefined, true),
    pick: fc.nat(999),
  });
  const all = fc.sample(round, { seed, numRuns: rounds, unbiased: true }).flat();
  return fc
    .sample(dice, { seed, numRuns: all.length, unbiased: true })
    .map((rolled, index) => ({ kind: all[index], ...rolled }));
}

/**
 * Takes a real server and two real applications through random steps. After each, the API must list exactly what the
 * answered changes come to, and each application must write what the API says or else be named as one that may not.
 */
export async function runOverrideModel(seed: number, rounds: number): Promise<void> {
  const server = await startFaultyServer();
  const apps = await Promise.all(
    [NATIVE, PINO].map(async (script) => {
      const relay = await startRelay(server);
      return Object.assign(await startApp(script, { server, env: { LOGTILLER_URL: relay.url } }), { relay });
    }),
  );
  /** Oldest first. */
  let active = [];
  /** The ids of all the changes that were answered with success. */
  let answered: string[] = [];
  let backup = { active, answered };
  /** The application that is cut off, and the overrides that it had then. */
  let away: { app: (typeof apps)[number]; holds: typeof active } | undefined;
  let probes = 0;
  await server.backUp();

  const meantFor = (app: TestApp) => active.filter(({ instance }) => (instance ?? app.id) === app.id);
  const connected = () => apps.filter((app) => app !== away?.app);
  const pickFrom = (items, { pick }) => items[pick % items.length];
  const drop = (ended) => {
    active = active.filter(({ id }) => id !== ended.id);
  };

  async function set({ logger, level, ttl, when, consoleOnly, instance }, more = {}) {
    const request = { logger, level, ttl, when, consoleOnly, instance: instance ?? undefined, ...more };
    const override = await server.api.post(`${SHOP}/overrides`, request);
    answered = [...answered, override.id];
    if (!more.attach) active = [...active.filter((earlier) => !replaces(override, earlier)), override];
    return override;
  }
  /** The same setting as an active override has, where one that a connected instance can answer for exists. */
  const again = (step) => {
    const earlier = pickFrom(
      active.filter(({ instance }) => instance !== away?.app.id),
      step,
    );
    return { ...step, ...(earlier && { when: undefined, consoleOnly: undefined, ...earlier }), level: step.level };
  };
  async function comeBack() {
    away?.app.relay.mend();
    away = undefined;
  }

  const steps = {
    set: (step) => set({ ...step, instance: step.pick % 3 === 0 ? pickFrom(connected(), step).id : undefined }),
    replace: (step) => set(again(step)),
    async refuse(step) {
      const { id, instances } = await set(again(step), { attach: "no such appender" });
      // An instance that is slow to answer is pending, but none may accept it.
      expect(instances.map(({ state }) => state)).not.toContain("applied");
      await server.api.delete(`/overrides/${id}`);
    },
    async extend(step) {
      const earlier = pickFrom(
        active.filter(({ instance }) => instance !== away?.app.id),
        step,
      );
      if (!earlier) return;
      const override = await server.api.patch(`/overrides/${earlier.id}`, { ttl: step.ttl });
      const position = active.indexOf(earlier);
      const madePermanent = earlier.expiresAt && !override.expiresAt;
      active = active
        .with(position, override)
        .filter((other, index) => !(madePermanent && index < position && replaces(override, other)));
    },
    async reset(step) {
      const override = pickFrom(active, step);
      if (override && step.pick % 5 > 0)
        await server.api.delete(`/overrides/${override.id}`).then(() => drop(override));
      else {
        await server.api.delete(`${SHOP}/overrides`);
        active = [];
      }
    },
    async expire(step) {
      const override = await set({ ...step, ttl: "1h" });
      await settled();
      await server.api.patch(`/overrides/${override.id}`, { ttl: "300ms" });
      if (step.pick % 2 === 0) await server.stepClock(-HOUR_MS);
      drop(override);
    },
    async disconnect(step) {
      if (away) return comeBack();
      const app = pickFrom(apps, step);
      away = { app, holds: meantFor(app) };
      app.relay.cut();
    },
    restart: () => server.restart(),
    async restore(step) {
      // A backup knows nothing of what an absent instance has been sent since.
      await comeBack();
      await settled();
      await server.restore();
      ({ active, answered } = backup);
      // A change that comes before the server has noticed reuses a revision that the agents have seen.
      if (step.pick % 2 === 0) await set(step);
    },
    clock: (step) => server.stepClock(step.pick % 2 === 0 ? -HOUR_MS : HOUR_MS),
  } satisfies Record<(typeof KINDS)[number], (step) => Promise<unknown>>;

  async function writes(app: TestApp): Promise<string[]> {
    const mark = `${++probes}: `;
    const all = JSON.stringify(PROBES.map((probe) => ({ ...probe, message: mark + nameOf(probe) })));
    const log = `${all}.forEach(({ logger, level, user, message }) => withContext({ user }, () => log(logger, level, message)))`;
    return app.run(
      `(${log}, written().filter((line) => line.startsWith("${mark}")).map((line) => line.slice(${mark.length})))`,
    );
  }
  const expectedOf = (overrides) => PROBES.filter((probe) => shouldWrite(overrides, probe)).map(nameOf);

  async function compare(): Promise<void> {
    const { instances } = await server.api.get(SHOP);
    const here = instances.filter((instance) => instance.connected).map(({ id }) => id);
    expect(here.sort()).toEqual(
      connected()
        .map(({ id }) => id)
        .sort(),
    );

    const listed = (await server.api.get(`${SHOP}/overrides`)).overrides.toReversed();
    const terms = ({ id, level, expiresAt }) => ({ id, level, expiresAt });
    expect(listed.map(terms)).toEqual(active.map(terms));
    for (const app of connected()) {
      const applied = listed.filter((one) =>
        one.instances.some(({ id, state }) => id === app.id && state === "applied"),
      );
      expect(applied.map(terms)).toEqual(meantFor(app).map(terms));
      expect(await writes(app)).toEqual(expectedOf(applied));
    }

    const { overrides } = await server.api.get("/overrides?state=unconfirmed");
    const named = overrides.flatMap((one) =>
      one.instances.flatMap(({ id, state }) => (state === "pending" ? `${one.id} on ${id}` : [])),
    );
    const stale = away?.holds.filter(({ id }) => !active.some((override) => override.id === id)) ?? [];
    expect(named.sort()).toEqual(stale.map(({ id }) => `${id} on ${away?.app.id}`).sort());
    if (away) expect(await writes(away.app)).toEqual(expectedOf(away.holds));
  }
  const settled = () => expect.poll(() => compare().then(() => true), { timeout: 30_000 }).toBe(true);

  const plan = planSteps(seed, rounds);
  for (const [index, step] of plan.entries()) {
    try {
      await steps[step.kind](step);
      await settled();
      if (step.pick % 4 === 0) {
        await server.backUp();
        backup = { active, answered };
      }
    } catch (cause) {
      const history = plan.slice(0, index + 1).map(({ kind }) => kind);
      throw new Error(
        `Seed ${seed} failed at ${JSON.stringify(step)}, after: ${history.join(" ")}\n${server.process.output}`,
        { cause },
      );
    }
  }
  await comeBack();
  await settled();
  const { overrides: ended } = await server.api.get("/overrides?state=ended&limit=1000");
  expect([...active, ...ended].map(({ id }) => id).sort()).toEqual(answered.toSorted());
}
