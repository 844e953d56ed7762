import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { closeSync, openSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { SearchResult } from "@logtiller/shared/api/events";
import type { Service } from "@logtiller/shared/api/services";
import { inTurn, summarise } from "../compare.ts";
import type { JoiningSettings, Turn } from "../contenders/joining.ts";
import { type Launch, type Scope, withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { registered, startServer, until } from "../server.ts";

const FILES = { LOGTILLER_NAMES: "files" };

function startProgram(scope: Scope, settings: JoiningSettings, launch: Launch) {
  const file = join(scope.folder(), "app.log");
  const stdout = openSync(file, "w");
  scope.defer(() => closeSync(stdout));
  const program = scope.start("joining", settings, { ...launch, stdout });
  return { program, microseconds: 0, lines: () => readFileSync(file, "latin1").split("\n").length - 1 };
}

/** The same program with and without the agent. Both stay up and take short turns, so that drift favours neither. */
function withAndWithout(name: string, library: JoiningSettings["library"], turn: Turn, env = {}): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const server = await startServer(scope);
        const apps = [{}, registered(server.connection, env)].map((launch) => startProgram(scope, { library }, launch));
        const service = () => server.api<Service>(server.service).catch(() => undefined);
        await until("the agent", async () => (await service())?.instances[0]?.connected === true);
        const [warmUp, turns] = quick ? [3, 3] : [10, 20];
        for (let taken = 0; taken < warmUp + turns; taken++) {
          for (const app of inTurn(apps, taken)) {
            const { microseconds } = await app.program.ask<{ microseconds: number }>(turn);
            if (taken >= warmUp) app.microseconds += microseconds;
          }
        }
        const [last] = (await server.api<SearchResult>(`${server.service}/events?limit=1`)).events;
        const expected = turn.work === "line" ? (warmUp + turns) * turn.calls : 0;
        // pino's default destination may still be writing.
        await until("every line", async () => apps.every((app) => app.lines() >= expected));
        assert.deepEqual([...apps.map((app) => app.lines()), last?.seq ?? 0], [expected, expected, expected]);

        const unit = turn.work === "line" ? 1 : 1000;
        const [alone = 0, joined = 0] = apps.map(({ microseconds }) => (unit * microseconds) / (turns * turn.calls));
        return { alone, "with the agent": joined, ratio: joined / alone };
      }),
  };
}

const atMost = (limits: Record<string, number>) =>
  Object.entries(limits).map(([subject, valueAtMost]) => ({ subject, measure: "ratio", valueAtMost }));

const lines = (calls: number): Turn => ({ work: "line", calls });
const disabled = (calls: number): Turn => ({ work: "disabled", calls });

export const joiningLines: Row = {
  id: "joining-lines",
  work: "CPU time of a line with a changing message and three properties, written to a file",
  units: { alone: "µs", "with the agent": "µs", ratio: "×" },
  rounds: { full: 5, quick: 1 },
  contenders: [
    withAndWithout("pino", "pino", lines(10_000)),
    withAndWithout("pino, with its default destination", "pino-default", lines(10_000)),
    withAndWithout("winston, JSON", "winston", lines(5000)),
    withAndWithout("winston, printf with a timestamp", "winston-printf", lines(5000)),
    withAndWithout("log4js", "log4js", lines(3000)),
    withAndWithout("debug", "debug", lines(5000)),
    withAndWithout("console", "console", lines(3000)),
    withAndWithout("pino, named after files", "pino", lines(5000), FILES),
  ],
  targets: atMost({ pino: 1.25, "winston, JSON": 1.4, "winston, printf with a timestamp": 1.4 }),
};

export const joiningDisabled: Row = {
  id: "joining-disabled",
  work: "CPU time of the same call at a level that is off",
  units: { alone: "ns", "with the agent": "ns", ratio: "×" },
  rounds: { full: 5, quick: 1 },
  contenders: [
    withAndWithout("pino", "pino", disabled(500_000)),
    withAndWithout("winston, JSON", "winston", disabled(20_000)),
    withAndWithout("log4js", "log4js", disabled(100_000)),
    withAndWithout("debug", "debug", disabled(500_000)),
    withAndWithout("pino, named after files", "pino", disabled(500_000), FILES),
  ],
  targets: atMost({ pino: 2, "winston, JSON": 1.2 }),
};

const MODULES = 1000;
const run = promisify(execFile);

/** A program whose first line, written with pino once all its modules have loaded, says how long that took. */
function writeProgram(folder: string, extension: "mjs" | "cjs"): string {
  const names = Array.from({ length: MODULES }, (_, index) => `./module${index}.${extension}`);
  const esm = extension === "mjs";
  for (const name of names)
    writeFileSync(join(folder, name), `${esm ? "export default" : "module.exports ="} () => "${name}";`);
  const imports = names.map((name) => (esm ? `import "${name}";` : `require("${name}");`));
  const pino = esm ? 'import pino from "pino";' : 'const pino = require("pino");';
  const main = join(folder, `main.${extension}`);
  writeFileSync(main, [...imports, pino, "pino().info({ elapsed: performance.now() });"].join("\n"));
  symlinkSync(fileURLToPath(new URL("../../node_modules", import.meta.url)), join(folder, "node_modules"), "junction");
  return main;
}

function starting(name: string, extension: "mjs" | "cjs"): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const main = writeProgram(scope.folder(), extension);
        const launches: Launch[] = [{}, registered((await startServer(scope)).connection)];
        const times: number[][] = [[], []];
        for (let turn = 0; turn < (quick ? 1 : 15); turn++) {
          for (const [side, { nodeArgs = [], env }] of launches.entries()) {
            const { stdout } = await run(process.execPath, [...nodeArgs, main], { env: { ...process.env, ...env } });
            times[side]?.push(JSON.parse(stdout).elapsed);
          }
        }
        const [alone = 0, joined = 0] = times.map((each) => summarise(each).median);
        return { alone, "with the agent": joined, added: joined - alone };
      }),
  };
}

export const joiningStart: Row = {
  id: "joining-start",
  work: `Time to the first line of a program with ${MODULES.toLocaleString("en")} modules, under logtiller/register`,
  units: { alone: "ms", "with the agent": "ms", added: "ms" },
  rounds: { full: 3, quick: 1 },
  contenders: [starting("ES modules", "mjs"), starting("CommonJS", "cjs")],
  targets: ["ES modules", "CommonJS"].map((subject) => ({ subject, measure: "added", valueAtMost: 50 })),
};
