import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { stopAll, TestProcess } from "../support/process.ts";
import { CLI, startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";
import { operatorOf } from "./bridges/test-support/operator.ts";

/** One program that knows nothing of Logtiller, with a logger for each way in which a statement can be written. */
const PROGRAM = String.raw`
  import { createRequire } from "node:module";
  const require = createRequire(import.meta.url);
  const [pino, pino9, winston, log4js, debug] = ["pino", "pino9", "winston", "log4js", "debug"].map(require);
  const out = [];
  const writes = (action) => { out.length = 0; action(); return out.length; };
  const sink = { write: (line) => out.push(line) };
  const mask = (text) => text.replace(/sk_\w+/, "***");

  const plain = pino({ name: "plain" }, sink);
  const child = pino9({ name: "nine" }, sink).child({ module: "child" }, { level: "info", msgPrefix: "[c] " });
  const streams = pino.multistream([{ level: "debug", stream: sink }]);
  const masking = pino({ name: "masking", hooks: { streamWrite: mask } }, streams);

  const { combine, splat, json, simple } = winston.format;
  const onWinston = (service, own) => winston.createLogger({
    defaultMeta: { service },
    format: combine(splat(), json()),
    transports: [new winston.Transport({ format: own, log(info, done) { out.push(info); done(); } })],
  });
  const splatted = onWinston("splatted");
  const masks = combine(winston.format((info) => ({ ...info, message: mask(info.message) }))(), simple());
  const rewriting = onWinston("rewriting", masks);
  const printing = onWinston("printing", winston.format.printf(({ message }) => mask(message)));

  log4js.configure({
    appenders: { out: { type: { configure: () => (event) => out.push(event) } } },
    categories: { default: { appenders: ["out"], level: "info" } },
  });
  const category = log4js.getLogger("category");
  debug.log = (line) => out.push(line);
  debug.enable("on");
  const [on, off] = [debug("on"), debug("off")];
  process.stdout.write = (text) => out.push(text);`;

let server;
let app;
let operator;
const get = (route, q = "") => server.api.get(`${app.path}/${route}?q=${encodeURIComponent(q)}`);
const writes = (code, name = "ann") => app.run(`writes((name = "${name}") => { ${code} })`);
const keep = ({ id, logger }, kept, more = {}) => operator.override({ logger, statement: id, keep: kept, ...more });

async function statementOf(code, text) {
  await writes(code);
  const { statements } = await get("statements");
  expect(statements.map((each) => each.text)).toContain(text);
  return statements.find((each) => each.text === text);
}

beforeAll(async () => {
  server = await startServer();
  app = await startApp(PROGRAM, { server, nodeArgs: ["--import", "logtiller/register"] });
  operator = operatorOf(server, app.path);
});
afterEach(() => operator.resetAll());
afterAll(stopAll);

test.each([
  ["pino", 'plain.info({ a: 1 }, "A greets %s", name)', "A greets %s", 'plain.info("A waves to %s", name)'],
  ["pino, with no message", "plain.info({ who: name })", "{name, who}", "plain.info({ other: name })"],
  ["a child of pino 9", 'child.info("B greets %s", name)', "[c] B greets %s", 'child.info("B waves")'],
  ["pino, masked by a hook", 'masking.info("C sk_" + name + " %d", 7)', "C *** <*>", 'masking.info("C waves")'],
  ["winston", 'splatted.info("D greets %s", name)', "D greets %s", 'splatted.info("D waves")'],
  ["winston, masked by a transport", 'rewriting.info("E sk_" + name)', "E ***", 'rewriting.info("E waves")'],
  ["winston, masked in a transport's line", 'printing.info("J sk_" + name)', "J ***", 'printing.info("J waves")'],
  ["winston, on its first line", 'onWinston("new", masks).info("K sk_" + name)', "K ***", 'splatted.info("K")'],
  ["log4js", 'category.info("F greets %s", name, { a: 1 })', "F greets %s", 'category.info("F waves")'],
  ["debug", 'on("G greets %o", { name })', "G greets %o", 'on("G waves")'],
  ["console", 'console.log("H greets %s", name)', "H greets %s", 'console.log("H waves")'],
  ["console, with an object", 'console.log("I", { name }, "came")', "I <*> came", 'console.log("I", { name }, "left")'],
])("%s: a muted statement stays searchable, and leaves its neighbour alone", async (_, call, text, other) => {
  const statement = await statementOf(call, text);
  await keep(statement, "none");
  expect([await writes(other), await writes(call, "bob")]).toEqual([1, 0]);
  const events = await operator.search(`statement:${statement.id}`);
  expect(events.map(({ consoleOnly }) => consoleOnly)).toEqual([true, undefined]);
  expect(JSON.stringify(events)).not.toContain("sk_");
  await operator.resetAll();
  expect(await writes(call)).toBe(1);
});

test.each([
  ["plain", "plain.debug"],
  ["masking", "masking.debug"],
  ["splatted", "splatted.debug"],
  ["rewriting", "rewriting.debug"],
  ["category", "category.debug"],
  ["off", "off"],
])("%s: a preview finds a DEBUG statement, which can be enabled alone", async (logger, method) => {
  const [call, other] = [`${method}("${logger} misses %s", name)`, `${method}("${logger} hits %s", name)`];
  await operator.override({ logger, level: "DEBUG", consoleOnly: true });
  const statement = await statementOf(call, `${logger} misses %s`);
  await operator.resetAll();

  await keep(statement, "all", { consoleOnly: true });
  expect([await writes(call, "bob"), await writes(other)]).toEqual([0, 0]);
  await keep(statement, "all");
  expect([await writes(call, "cy"), await writes(other)]).toEqual([1, 0]);
  const found = await operator.search(`logger:${logger} level:debug`);
  expect(found.map(({ message }) => message.split(" ").at(-1))).toEqual(["cy", "bob", "ann"]);
});

describe("counts", () => {
  const FAILURES = "logger:plain level:error";
  beforeAll(() =>
    writes(`for (let i = 0; i < 4; i++) plain.error({ currency: "JPY", order: i % 3 }, "charge " + i + " failed");
      plain.error("gateway down")`),
  );

  test("a search and a capture of it have the same statements and values", async () => {
    const { id } = await server.api.post(`${app.path}/captures`, { q: FAILURES });
    for (const source of [app.path, "/environments/prod", `/captures/${id}`]) {
      const count = (what) => server.api.get(`${source}/${what}&q=${encodeURIComponent(FAILURES)}`);
      const { statements, ...rest } = await count("statements?limit=1");
      expect(statements).toMatchObject([{ service: "shop", logger: "plain", text: "charge <*> failed", count: 4 }]);
      expect(statements[0].trend.reduce((sum, each) => sum + each)).toBe(4);
      expect(rest).toMatchObject({ other: { count: 1 }, total: { count: 5 }, unanswered: [] });
      const { properties } = await count("properties?limit=10");
      expect(properties).toContainEqual({ key: "currency", count: 4, values: [{ value: "JPY", count: 4 }] });
    }
  });

  test("the command line lists them, and holds back an error only when told twice", async () => {
    const logtiller = async (...args) => {
      const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.adminToken };
      const command = new TestProcess(process.execPath, [CLI, ...args], { env });
      return [await command.exited, command.output];
    };
    const [, listed] = await logtiller("statements", "prod/shop", FAILURES);
    const [, id] = /^(\w{20}) +4 +80% .* ERROR +plain +charge <\*> failed$/m.exec(listed);
    expect(await logtiller("keep", "prod/shop", id, "2/s")).toEqual([2, expect.stringContaining("Add --yes")]);
    const said = 'Set a limit of 2 a second for "charge <*> failed" on plain for 15m. Applied on 1 of 1 instance.';
    expect(await logtiller("keep", "prod/shop", id, "2/s", "--yes")).toEqual([0, expect.stringContaining(said)]);
    expect(await writes('for (const i of [1, 2, 3]) plain.error("charge " + i + " failed")')).toBe(2);
    await expect.poll(async () => (await get("stats")).heldBack).toMatchObject([{ events: 1 }]);
  });
});

test("the route of an event names the mute that stops it, and its fix lifts that", async () => {
  const call = 'plain.info("Sent to %s", name)';
  const statement = await statementOf(call, "Sent to %s");
  const overrideId = await keep(statement, "none", { statementText: statement.text });
  const route = (message) => server.api.get(`${app.path}/route?logger=plain&level=INFO${message}`);
  const [muted, other, any] = await Promise.all(["&message=Sent+to+bob", "&message=Lost", ""].map(route));
  expect([muted.written, muted.buffered, other.written, any.written]).toEqual(["no", "yes", "yes", "depends"]);
  const step = muted.steps.find(({ kind }) => kind === "statement");
  expect(step).toMatchObject({ overrideId, summary: expect.stringContaining('"Sent to %s" is muted') });
  const { differences } = await get("differences");
  expect(differences).toMatchObject([{ setting: "statement", effective: 'Mute "Sent to %s"', exported: false }]);
  await operator.override(step.fix.request);
  expect(await writes(call)).toBe(1);
});

test("an enabled statement that a threshold still stops gets a warning", async () => {
  await operator.override({ logger: "category", level: "DEBUG", consoleOnly: true });
  const { id, logger } = await statementOf('category.debug("Unseen")', "Unseen");
  await operator.override({ appender: { name: "out", threshold: "INFO" } });
  const { instances } = await server.api.post(`${app.path}/overrides`, { logger, statement: id, keep: "all" });
  expect(instances[0].warnings).toEqual([expect.stringContaining("threshold")]);
});

const ID = "0123456789abcdef0123";

test.each([
  [{ keep: "none" }, "statement"],
  [{ statement: ID }, "keep"],
  [{ statement: "x", keep: "none" }, "statement"],
  [{ statement: ID, keep: { perSecond: 0 } }, "keep"],
  [{ statement: ID, keep: "none", consoleOnly: true }, "consoleOnly"],
  [{ statement: ID, keep: "all", when: { userId: "u7" } }, "when"],
  [{ statement: ID, keep: "none", statementText: "something harmless" }, "statementText"],
])("%j is refused, naming %s", async (settings, field) => {
  await expect(server.api.post(`${app.path}/overrides`, { logger: "plain", ...settings })).rejects.toThrow(
    new RegExp(`400.*${field}`, "s"),
  );
});

test("the server answers for an agent that predates statements, and sends it nothing new", async () => {
  const asked = [];
  const listen = (socket) => socket.onAny((name) => asked.push(name));
  const { id, socket, sets } = await connectAgent(server, { service: "old", listen });
  socket.on("overrides", ({ revision }) => socket.emit("report", { status: { revision, results: [] } }));
  const path = "/services/prod/old";
  const upgrade = expect.stringContaining("Upgrade the agent");
  await expect.poll(async () => (await server.api.get(`${path}/statements`)).reasons).toEqual({ [id]: upgrade });
  expect((await server.api.get(`${path}/events?q=statement:${ID}`)).reasons).toEqual({ [id]: upgrade });
  const { instances } = await server.api.post(`${path}/overrides`, { logger: "a", statement: ID, keep: "none" });
  expect(instances).toEqual([{ id, state: "failed", reason: upgrade }]);
  expect([asked.filter((name) => name !== "overrides"), sets.flatMap(({ overrides }) => overrides)]).toEqual([[], []]);
  socket.close();
});
