import pg from "pg";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { open } from "../../packages/logtiller/src/appenders/test-support/appenders.ts";
import { stopAll } from "../support/process.ts";
import { startPostgres } from "./test-support/services.ts";

let postgres;
let pool;

beforeAll(async () => {
  postgres = await startPostgres();
  pool = new pg.Pool({ connectionString: postgres.url }).on("error", () => {});
  await pool.query(
    "CREATE TABLE log (id serial, time timestamptz, message varchar(30) CHECK (message <> 'bad'), amount integer)",
  );
});
beforeEach(() => pool.query("TRUNCATE log"));
afterAll(async () => {
  await pool?.end();
  await stopAll();
});

const driver = {
  placeholder: (position) => `$${position}`,
  async connect() {
    const client = await pool.connect();
    return { execute: (sql, values) => client.query(sql, values), close: (broken) => client.release(broken) };
  },
};

const adoNet = (options = {}) =>
  open({
    type: "AdoNet",
    driver,
    commandText: "INSERT INTO log (time, message, amount) VALUES (@time, @message::text, @amount)",
    parameters: [
      { parameterName: "@time", layout: { type: "RawUtcTimeStamp" } },
      { parameterName: "@message", size: 30, layout: "%m" },
      { parameterName: "@amount", dbType: "Int32", layout: "%P{amount}" },
    ],
    ...options,
  });

const rows = async (columns = "message") => (await pool.query(`SELECT ${columns} FROM log ORDER BY id`)).rows;

test("values are bound, and made fit for their columns", async () => {
  const { log, close, faults } = adoNet();
  log("'); DROP TABLE log; --\0", { time: 1234, properties: { amount: 42 } });
  log("x".repeat(100), { time: 5678 });
  await close();
  expect(faults).toEqual([]);
  expect(await rows("time, message, amount")).toEqual([
    { time: new Date(1234), message: "'); DROP TABLE log; --\ufffd", amount: 42 },
    { time: new Date(5678), message: "x".repeat(30), amount: null },
  ]);
});

test("each batch is one transaction, and a bad row costs only its own batch", async () => {
  const { log, close, slot } = adoNet({ bufferSize: 2 });
  for (const message of ["a", "b", "c", "d", "bad", "e", "f"]) log(message);
  await close();
  const written = await rows("message, xmin::text AS transaction");
  expect(written.map(({ message }) => message)).toEqual(["a", "b", "c", "f"]);
  expect(new Set(written.map(({ transaction }) => transaction)).size).toBe(2);
  expect(slot.dropped).toBe(3);
});

test("a stored procedure gets the parameters", async () => {
  await pool.query(`CREATE PROCEDURE write_log(t timestamptz, m text, a integer) LANGUAGE sql
    AS 'INSERT INTO log (time, message, amount) VALUES (t, m, a)'`);
  const { log, close } = adoNet({ commandType: "StoredProcedure", commandText: "write_log" });
  log("called");
  await close();
  expect(await rows()).toEqual([{ message: "called" }]);
});

test("a locked table times a batch out, which is not written later, and the next batch is", async () => {
  const blocker = await pool.connect();
  await blocker.query("BEGIN; LOCK log");
  const { log, close, faults } = adoNet({ bufferSize: 1, timeout: 2000 });
  log("blocked");
  await expect.poll(() => faults).toEqual(["There was no answer within 2000 ms"]);
  await blocker.query("COMMIT");
  blocker.release();
  log("later");
  await close();
  expect(await rows()).toEqual([{ message: "later" }]);
});
