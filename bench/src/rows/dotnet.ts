import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { SearchResult } from "@logtiller/shared/api/events";
import type { Service } from "@logtiller/shared/api/services";
import type { StatementList } from "@logtiller/shared/api/statements";
import { inTurn, summarise } from "../compare.ts";
import { type Scope, withScope } from "../processes.ts";
import { type Contender, type Row, Unavailable } from "../row.ts";
import { registered, startServer, until } from "../server.ts";
import { mutingRow } from "./statements.ts";

const PROJECT = fileURLToPath(new URL("../dotnet", import.meta.url));
const ARTIFACTS = join(PROJECT, "dist");
const [WARM_UP, TURNS] = [15, 15];

/** The kinds of call that `bench/dotnet/Program.cs` makes. */
type Call = "log4net" | "line" | "disabled" | "generated" | Neighbour;
/** Those of `bench/dotnet/Neighbours.cs`. */
type Neighbour = "text" | "pairs" | "format" | "template";
type Turn = [calls: number] | [calls: number, logger: "gated" | "other", message: "muted" | "seen" | "new"];

let built: Promise<unknown> | undefined;

function build() {
  const flags = ["-c", "Release", "--artifacts-path", ARTIFACTS, "--disable-build-servers", "-p:RunAnalyzers=false"];
  built ??= promisify(execFile)("dotnet", ["build", PROJECT, ...flags]).catch((error) => {
    throw error.code === "ENOENT" ? new Unavailable("the .NET SDK is not installed") : error;
  });
  return built;
}

function startProgram(scope: Scope, call: Call, env: Record<string, string>) {
  const file = join(scope.folder(), "app.log");
  const stdout = openSync(file, "w");
  const child = spawn("dotnet", [join(ARTIFACTS, "bin/JoiningBench/release/JoiningBench.dll"), call, file], {
    env: { ...process.env, LOGTILLER_TOKEN: undefined, ...env },
    stdio: ["pipe", stdout, "pipe"],
  });
  closeSync(stdout);
  const exited = once(child, "close");
  scope.defer(() => child.kill("SIGKILL") && exited);
  const answers = createInterface(child.stderr as Readable)[Symbol.asyncIterator]();
  return {
    microseconds: 0,
    bytes: 0,
    lines: () => readFileSync(file, "latin1").split("\n").length - 1,
    async takeTurn(...turn: Turn): Promise<{ microseconds: number; bytes: number; written: number }> {
      child.stdin?.write(`${turn.join(" ")}\n`);
      const { value } = await answers.next();
      assert.match(String(value), /^\{/);
      return JSON.parse(value);
    },
  };
}

/** The same program with and without the agent, in turns, as in the rows for Node. */
function withAndWithout(name: string, call: Call, calls: number): Contender {
  const writes = call === "log4net" || call === "line";
  return {
    name,
    measure: () =>
      withScope(async (scope) => {
        await build();
        const server = await startServer(scope);
        const apps = [{}, registered(server.connection).env].map((env) => startProgram(scope, call, env));
        const service = () => server.api<Service>(server.service).catch(() => undefined);
        await until("the agent", async () => (await service())?.instances[0]?.connected === true);
        for (let taken = 0; taken < WARM_UP + TURNS; taken++) {
          for (const app of inTurn(apps, taken)) {
            const { microseconds, bytes } = await app.takeTurn(calls);
            if (taken < WARM_UP) continue;
            app.microseconds += microseconds;
            app.bytes += bytes;
          }
        }
        const expected = writes ? (WARM_UP + TURNS) * calls : 0;
        await until("every line", () => apps.every((app) => app.lines() === expected));
        const [last] = (await server.api<SearchResult>(`${server.service}/events?limit=1`)).events;
        assert.equal(last?.seq ?? 0, expected);

        const [alone = 0, joined = 0] = apps.map((app) => ((writes ? 1 : 1000) * app.microseconds) / (TURNS * calls));
        const [own = 0, all = 0] = apps.map((app) => app.bytes / (TURNS * calls));
        const times = { alone, "with the agent": joined, ratio: joined / alone };
        return writes ? { ...times, "allocated alone": own, "allocated with the agent": all } : times;
      }),
  };
}

const atMost = (valueAtMost: number) => (contender: Contender) => ({
  subject: contender.name,
  measure: "ratio",
  valueAtMost,
});

const LINES = [
  withAndWithout("log4net, key=value text", "log4net", 15_000),
  withAndWithout("ILogger, JSON console", "line", 15_000),
];

export const dotnetLines: Row = {
  id: "dotnet-lines",
  work: "CPU time of a .NET line with a changing message and three properties, written to a file",
  units: { alone: "µs", "with the agent": "µs", ratio: "×", "allocated alone": "B", "allocated with the agent": "B" },
  rounds: { full: 3, quick: 0 },
  contenders: LINES,
  targets: LINES.map(atMost(1.4)),
};

const DISABLED = [
  withAndWithout("LogDebug", "disabled", 1_000_000),
  withAndWithout("a [LoggerMessage] method", "generated", 10_000_000),
];

export const dotnetDisabled: Row = {
  id: "dotnet-disabled",
  work: "CPU time of an ILogger call at a level that is off",
  units: { alone: "ns", "with the agent": "ns", ratio: "×" },
  rounds: { full: 1, quick: 0 },
  contenders: DISABLED,
  targets: DISABLED.map(atMost(2)),
};

/** Two copies of a program take short turns. Only one has the override, and the other is the baseline. */
function withOneMuted(name: string, call: Neighbour): Contender {
  const calls = 10_000;
  return {
    name,
    measure: () =>
      withScope(async (scope) => {
        await build();
        const server = await startServer(scope);
        const start = () => startProgram(scope, call, registered(server.connection).env);
        const count = () => server.api<StatementList>(`${server.service}/statements`).catch(() => undefined);
        const overridden = start();
        await overridden.takeTurn(1, "gated", "muted");
        await until("the statement", async () => (await count())?.statements.length === 1);
        const { statements, instances } = (await count()) as StatementList;
        const request = { logger: "gated", statement: statements[0]?.id, keep: "none", instance: instances[0]?.id };
        await server.api(`${server.service}/overrides`, request);
        await until("the mute", async () => (await overridden.takeTurn(1, "gated", "muted")).written === 0);
        const baseline = start();
        await until("the baseline", async () => (await count())?.instances.length === 2);

        const both = async (...turn: Turn) =>
          [await baseline.takeTurn(...turn), await overridden.takeTurn(...turn)] as const;
        const kinds = [
          { measure: "another logger", logger: "other", message: "new", added: [] as number[] },
          { measure: "seen before", logger: "gated", message: "seen", added: [] as number[] },
          { measure: "new", logger: "gated", message: "new", added: [] as number[] },
        ] as const;
        // The kinds take turns too, so that none is measured alone while the runtime is still compiling.
        for (let taken = 0; taken < WARM_UP + 2 * TURNS; taken++) {
          for (const { logger, message, added } of kinds) {
            const [without, muting] = await both(calls, logger, message);
            assert.deepEqual([without.written, muting.written], [calls, calls]);
            if (taken >= WARM_UP) added.push((muting.microseconds - without.microseconds) / calls);
          }
        }
        const [without, muting] = await both(calls, "gated", "muted");
        assert.deepEqual([without.written, muting.written], [calls, 0]);
        return Object.fromEntries(kinds.map(({ measure, added }) => [measure, summarise(added).median]));
      }),
  };
}

export const dotnetStatements = mutingRow("dotnet-statements", ".NET statement", [
  withOneMuted("log4net", "text"),
  withOneMuted("log4net, key=value text", "pairs"),
  withOneMuted("log4net, with a format string", "format"),
  withOneMuted("ILogger, with a template", "template"),
]);
