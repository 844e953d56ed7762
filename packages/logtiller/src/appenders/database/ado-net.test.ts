import { setTimeout as sleep, setImmediate as tick } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { registerDatabaseDriver } from "../../index.ts";
import { open } from "../test-support/appenders.ts";
import { sqlitePeer } from "../test-support/peers.ts";
import { prepareCall, prepareStatement } from "./statement.ts";

async function insert(options, messages, rest?) {
  const adoNet = open({ type: "AdoNet", ...options });
  for (const message of messages) adoNet.log(message, rest);
  await adoNet.close();
  return adoNet;
}

test("parameters are bound, with raw values, sizes and types", async () => {
  const { options, rows } = await sqlitePeer("time INTEGER, message TEXT, short TEXT, amount, missing, error TEXT");
  const message = "'); DROP TABLE log; --";
  await insert(
    {
      ...options,
      commandText: "INSERT INTO log VALUES (@time, @message, :short, @amount, @missing, @error)",
      parameters: [
        { parameterName: "@message", layout: "%m" },
        { parameterName: "@time", dbType: "DateTime", layout: { type: "RawTimeStamp" } },
        { parameterName: "short", size: 3, layout: "%m" },
        { parameterName: "@amount", dbType: "Int32", layout: "%P{amount}" },
        { parameterName: "@missing", layout: { type: "RawProperty", key: "missing" } },
        { parameterName: "@error", layout: { type: "Exception" } },
      ],
    },
    [message],
    { time: 1234, properties: { amount: 42 }, error: { name: "Error", message: "boom" } },
  );
  expect(await rows()).toEqual([
    { time: 1234, message, short: "');", amount: 42, missing: null, error: "Error: boom" },
  ]);
});

test("a batch is one transaction: a bad row takes it all back, and the next batch is written", async () => {
  const { options, messages } = await sqlitePeer("message TEXT CHECK (message <> 'bad')");
  const { log, appender, close, faults, slot } = open({ type: "AdoNet", ...options });
  log("good");
  log("bad");
  appender.flush();
  log("later");
  await close();
  expect(faults).toEqual([expect.stringContaining("CHECK constraint")]);
  expect({ messages: await messages(), dropped: slot.dropped }).toEqual({ messages: ["later"], dropped: 2 });
});

test("without transactions, the rows before a bad one stay", async () => {
  const { options, messages } = await sqlitePeer("message TEXT CHECK (message <> 'bad')");
  await insert({ ...options, useTransactions: false }, ["good", "bad"]);
  expect(await messages()).toEqual(["good"]);
});

test("a configuration file's connectionType names a registered driver, and an unknown one says what to do", async () => {
  const { options, messages } = await sqlitePeer();
  vi.stubEnv("LOG_DATABASE", options.connectionString);
  onTestFinished(() => void vi.unstubAllEnvs());
  const named = {
    ...options,
    driver: undefined,
    connectionString: undefined,
    connectionStringName: "LOG_DATABASE",
    connectionType: "System.Data.SQLite.SQLiteConnection, System.Data.SQLite",
  };
  expect((await insert(named, ["lost"])).faults).toEqual([expect.stringContaining("registerDatabaseDriver()")]);
  registerDatabaseDriver("system.data.sqlite.sqliteconnection", options.driver);
  await insert(named, ["kept"]);
  expect(await messages()).toEqual(["kept"]);
});

test("a fault does not repeat the connection string", async () => {
  const driver = { connect: (url) => Promise.reject(new Error(`Cannot reach ${url}`)) };
  const { faults } = await insert({ driver, connectionString: "db://u:hunter2@x", commandText: "INSERT" }, ["a"]);
  expect(faults).toEqual(["Cannot reach ********"]);
});

test("what the driver logs does not feed the appender for ever", async () => {
  const { options, messages } = await sqlitePeer();
  const connect = async (url) => {
    await tick();
    adoNet.log("connecting");
    return options.driver.connect(url);
  };
  const adoNet = open({ type: "AdoNet", ...options, driver: { connect }, bufferSize: 1 });
  adoNet.log("one");
  await expect.poll(messages).toEqual(["one"]);
  await adoNet.close();
  expect({ messages: await messages(), dropped: adoNet.slot.dropped }).toEqual({ messages: ["one"], dropped: 1 });
});

test("behind a database that hangs, the queue is bounded, every loss is counted, and the connection is given up", async () => {
  const close = vi.fn();
  const driver = { connect: () => ({ execute: () => new Promise(() => {}), close }) };
  const adoNet = open({ type: "AdoNet", driver, commandText: "INSERT", bufferSize: 1, timeout: 50 });
  for (let count = 0; count < 100; count++) adoNet.log("x".repeat(1_000_000));
  expect(adoNet.slot.dropped).toBeGreaterThan(80);
  await adoNet.close();
  expect(adoNet.slot.dropped).toBe(100);
  await expect.poll(() => close.mock.calls).toEqual([[true]]);
});

test("a database that is slow to refuse holds up closing for about one timeout, however many batches wait", async () => {
  const connect = vi.fn(() => sleep(20).then(() => Promise.reject(new Error("No route to host"))));
  const options = { driver: { connect }, commandText: "INSERT", bufferSize: 1, timeout: 100 };
  const { slot } = await insert(options, Array(1000).fill("a"));
  expect(connect.mock.calls.length).toBeLessThan(10);
  expect(slot.dropped).toBe(1000);
});

const declared = [{ parameterName: "@a" }, { parameterName: "@ab" }, { parameterName: "@text" }];
const numbered = (position) => `$${position}`;

test.each([
  ["VALUES (@ab, @A, @a)", "VALUES ($1, $2, $3)", ["@ab", "@a", "@a"]],
  ["'@a' \"@a\" /* @a */ @@a @other @ab::text -- @a", "'@a' \"@a\" /* @a */ @@a @other $1::text -- @a", ["@ab"]],
  ["VALUES (?, ?, ?)", "VALUES (?, ?, ?)", ["@a", "@ab", "@text"]],
])("%s becomes %s", (commandText, sql, names) => {
  expect(prepareStatement(commandText, declared, numbered)).toEqual({
    sql,
    parameters: names.map((parameterName) => ({ parameterName })),
  });
});

test("a stored procedure is called with every parameter", () => {
  expect(prepareCall("write_log", declared, numbered).sql).toBe("CALL write_log($1, $2, $3)");
});
