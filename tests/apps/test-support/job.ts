import { expect, onTestFinished, vi } from "vitest";
import { CONNECT_RECIPES } from "../../../shared/src/connect-snippets.ts";
import { statementOf } from "../../../shared/src/statements/id.ts";
import { freePort } from "../../support/ports.ts";
import { TestProcess, temporaryFolder, type Variables } from "../../support/process.ts";
import { newService } from "./console.ts";

/** A part of a program that is silent until it is given a level. */
export interface Part {
  readonly logger: string | null;
  /** DEBUG by default. */
  readonly level?: string;
  /** What it then logs in each round of work. */
  readonly says: string;
  /** That line is also enabled as a single statement, and then muted. */
  readonly asStatement?: boolean;
}

/** A server to operate on. It is given a loopback port in `PORT`. */
export interface Program {
  readonly project: string;
  /** `folder` is new and empty. */
  command(values: { port: number; folder: string }): string[];
  readonly env?: Variables;
  /**
   * How it is started with the agent: by the Connect page's recipe of this id, by another command, or else with
   * `register` in `NODE_OPTIONS`.
   */
  readonly withAgent?: { readonly recipe: string } | { readonly command: string[] };
  readonly ready: RegExp;
  /** One round of work: paths to request, or a function. */
  readonly work: string[] | ((port: number) => Promise<unknown>);
  /** The last thing that it logs in each round, at its own level. */
  readonly usual: { readonly logger: string | null; readonly says: string };
  readonly parts: readonly Part[];
  /** The codes of the notices that it deserves. */
  readonly notices?: string[];
}

export const recipeOf = (id: string) => CONNECT_RECIPES.find((recipe) => recipe.id === id);

/** Nothing here may call home. */
export const OFFLINE = {
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  npm_config_update_notifier: "false",
};

/** What differs between two runs of one program: ids, times, durations, ports and process ids. */
const VARYING = /(?<=\] )\d+ +|[\da-f-]{36}|\d+:\d+:\d+(\.\d+)?|[\d.]+ ?m?s\b|\d{4,}|(?<="(responseTime|pid)":)[\d.]+/g;

export async function start(program: Omit<Program, "parts">, variables: Variables = {}) {
  const [port, folder] = [await freePort(), temporaryFolder()];
  const [command, ...args] = program.command({ port, folder });
  const env = { ...OFFLINE, PORT: `${port}`, NODE_ENV: "production", DEBUG: undefined, ...program.env, ...variables };
  // In a process group of its own, since npm leaves its script running when it is killed.
  const app = new TestProcess(command, args, { cwd: program.project, env, detached: true });
  async function stop() {
    if (app.running) process.kill(-app.child.pid, "SIGKILL");
    await app.exited;
  }
  onTestFinished(stop);
  await app.waitForOutput(program.ready);

  /** @returns A function that gives what the program has written since the round began. */
  async function round() {
    const [out, error] = [app.stdout.length, app.stderr.length];
    const written = () => app.stdout.slice(out) + app.stderr.slice(error);
    if (typeof program.work === "function") await program.work(port);
    else for (const path of program.work) await (await fetch(`http://127.0.0.1:${port}${path}`)).text();
    await expect.poll(written).toContain(program.usual.says);
    return written;
  }
  // Sorted, since a program's concurrent steps finish in any order.
  const lines = (text: string) => text.replaceAll(folder, "#").replace(VARYING, "#").split("\n").sort().join("\n");
  const output = () => [app.stdout, app.stderr].map(lines);
  return { round, output, stop };
}

function startWithAgent(program: Program, { env, values }: ReturnType<typeof newService>) {
  const { withAgent } = program;
  if (!withAgent) return start(program, { ...env, NODE_OPTIONS: "--import logtiller/register" });
  if ("command" in withAgent) return start({ ...program, command: () => withAgent.command }, env);
  return start({ ...program, command: () => ["sh", "-c", recipeOf(withAgent.recipe).run(values)] });
}

/**
 * Does an operator's whole job on a program. With no override it must write what it writes without the agent. Each part
 * in turn is found in the tree, opened alone, seen in the program's own output and in a search, and reset.
 */
export async function doTheJob(program: Program) {
  const { usual, parts, notices = [] } = program;
  const service = newService();
  const plain = await start(program);
  await plain.round();
  const { round, output } = await startWithAgent(program, service);
  await expect.poll(service.instances, { message: output().join("") }).toMatchObject([{ connected: true }]);
  await round();
  await vi.waitFor(() => expect(output()).toEqual(plain.output()), { timeout: 30_000 });
  await plain.stop();

  const loggersThatSaid = async (says: string) => [
    ...new Set((await service.search(JSON.stringify(says))).map(({ logger }) => logger)),
  ];
  await expect.poll(() => loggersThatSaid(usual.says)).toEqual([usual.logger]);

  const heard = (text: string) => parts.filter(({ says }) => text.includes(says)).map(({ logger }) => logger);
  for (const { logger, level = "DEBUG", says, asStatement } of parts) {
    await expect.poll(async () => (await service.tree()).loggers.map(({ name }) => name)).toContain(logger);
    await service.override({ logger, level });
    const opened = await round();
    await expect.poll(() => heard(opened())).toEqual([logger]);
    await expect.poll(() => loggersThatSaid(says)).toEqual([logger]);

    await service.resetAll();
    expect(heard((await round())())).toEqual([]);
    if (!asStatement) continue;

    const [event] = await service.search(JSON.stringify(says));
    const statement = statementOf(event).id;
    await service.override({ logger, statement, keep: "all" });
    const alone = await round();
    await expect.poll(() => heard(alone())).toEqual([logger]);
    await service.override({ logger, statement, keep: "none" });
    expect(heard((await round())())).toEqual([]);
    const newest = async () => (await service.search(`statement:${statement}`))[0];
    await expect.poll(newest).toMatchObject({ consoleOnly: true });
    await service.resetAll();
  }
  expect(output().join("")).not.toContain("logtiller:");
  // One instance: neither npm nor any other launcher has joined.
  expect(await service.instances()).toMatchObject([{ connected: true, notices: notices.map((code) => ({ code })) }]);
  return { ...service, round };
}
