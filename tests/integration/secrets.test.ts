import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { operatorOf } from "./bridges/test-support/operator.ts";

afterAll(stopAll);

/** Each `§` stands for the secret. The last is one that only the application's own pattern knows. */
const TEXTS = ["password=§", '{"apiKey":"§"}', "Bearer §", "postgres://app:§@db/shop", "<token>§</token>", "pin §!"];
const FIELDS = [
  { password: "§" },
  { user: { credentials: ["§"] } },
  { headers: ["Authorization", "§"] },
  { env: [{ name: "DB_PASSWORD", value: "§" }] },
  { ssn: "§" },
  { auth: "ada:§", argv: ["run", "--api-key", "§"], rawHeaders: ["Host", "shop", "Cookie", "§"] },
  ...TEXTS.flatMap((text) => [{ note: text }, { [text]: 1 }]),
];

const call = fc.record({
  library: fc.constantFrom(
    "own",
    "ownFormat",
    "pino",
    "pinoFormat",
    "winston",
    "winstonText",
    "log4js",
    "debug",
    "console",
  ),
  level: fc.constantFrom("info", "warn", "error"),
  text: fc.constantFrom(...TEXTS),
  fields: fc.constantFrom(...FIELDS),
  context: fc.constantFrom({}, ...FIELDS),
  asError: fc.boolean(),
  // A long event is redacted at once, and a short one when it is first read.
  padding: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 12_000),
});

const SCRIPT = `
  import createDebug from "debug";
  import log4js from "log4js";
  import { configure, getLogger, withContext } from "logtiller";
  import pino from "pino";
  import winston from "winston";
  const { format } = winston;
  const winstonWith = (options) => winston.createLogger({ transports: [new winston.Transport({ log: (_, done) => done(), ...options })] });
  configure({ appenders: { kept: { type: "Memory" } }, root: { level: "INFO", appenders: ["kept"] } });
  log4js.configure({ appenders: { none: { type: "recording" } }, categories: { default: { appenders: ["none"], level: "info" } } });
  createDebug.enable("debug");
  const [own, onPino, json, simple] = [getLogger("own"), pino({}, { write() {} }), winstonWith({}), winstonWith({ format: format.simple() })];
  const libraries = {
    own: (level, text, fields, error) => own[level](text, error, fields),
    ownFormat: (level, text) => own[level + "Format"](text.replace(/[{}]/g, "") + " {0}", text),
    pino: (level, text, fields, err) => onPino.child(fields)[level]({ ...fields, err }, text),
    pinoFormat: (level, text) => onPino[level](text + " %s", text),
    winston: (level, text, fields, error) => json[level](error ?? text, fields),
    winstonText: (level, text, fields) => simple[level](text, fields),
    log4js: (level, text, fields, error) => log4js.getLogger("log4js")[level](text, fields, error),
    debug: (_, text, fields) => createDebug("debug")(text + " %j", fields),
    console: (level, text, fields, error) => console[level](text, fields, error),
  };
  function logAll(calls) {
    for (const { library, level, text, fields, context, asError, padding } of calls) {
      const error = asError ? Object.assign(new Error(text, { cause: new Error(text) }), fields) : undefined;
      withContext(context, () => libraries[library](level, text + " x".repeat(padding / 2), fields, error));
    }
  }`;

test("whatever is logged, no way out of the buffer gives a secret away or lets it be guessed", async () => {
  const server = await startServer();
  const calls = fc.sample(call, { seed: 20, numRuns: 300 });
  const env = {
    LOGTILLER_REDACT_KEYS: "ssn",
    LOGTILLER_REDACT_PATTERNS: "(?<=pin )\\w+!",
    LOGTILLER_LAST_WORDS_FOLDER: "dumps",
  };

  // The secrets have no digit, so nothing but redaction masks them in a statement.
  const [first, second] = await Promise.all(
    ["Zqxjkvwa", "Zqxjkvwb"].map(async (secret) => {
      const app = await startApp(SCRIPT, {
        server,
        service: secret.at(-1),
        env,
        nodeArgs: ["--import", "logtiller/register"],
      });
      const operator = operatorOf(server, app.path);
      const get = (path) => server.api.get(app.path + path);
      await operator.override({ logger: null, level: "DEBUG", flightRecorder: true });
      const tail = await operator.tail("");
      await app.run(`logAll(${JSON.stringify(calls).replaceAll("§", secret)})`);
      await expect.poll(() => tail.events().length).toBe(calls.length);
      tail.close();

      const captures = async () => (await server.api.get(`/captures?service=${secret.at(-1)}`)).captures;
      await expect.poll(async () => (await captures()).length).toBeGreaterThan(0);
      await server.api.post(`${app.path}/captures`, { title: "saved" });
      const layout = { type: "Json" };
      const statements = await get("/statements");
      const waysOut = {
        tail: tail.events(),
        search: await get("/events?limit=1000"),
        memoryAppender: await get("/events?limit=1000&buffer=kept"),
        statements,
        properties: await get("/properties"),
        previews: await Promise.all(
          ["own", "log4js", "console"].map((logger) => server.api.post(`${app.path}/preview`, { layout, logger })),
        ),
        captures: await Promise.all(
          (await captures()).map(({ id }) => server.api.get(`/captures/${id}/events?limit=1000`)),
        ),
        crashDump: "",
      };
      const names = [await get("/stats"), await get("/loggers"), await captures()];
      for (const guess of [secret, "/Zqxj/", `password:${secret}`])
        expect(await operator.search(guess), guess).toEqual([]);

      await app.run(`void setImmediate(() => { throw new Error("password=${secret}"); })`);
      expect(await app.exited).toBe(1);
      const dumps = join(app.folder, "dumps");
      const dump = readdirSync(dumps, { recursive: true }).find((name) => name.endsWith(".json"));
      waysOut.crashDump = readFileSync(join(dumps, dump), "utf8");

      for (const [way, answer] of Object.entries({ ...waysOut, names })) {
        const [before, ...after] = JSON.stringify(answer).split(secret);
        expect(after.length, `${way}: …${before.slice(-200)}`).toBe(0);
        expect(before.includes("[REDACTED]"), way).toBe(true);
      }
      return statements.statements.map(({ id }) => id).sort();
    }),
  );
  expect(first).toEqual(second);
});
