import { INFO, WARN } from "@logtiller/shared/levels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonLayout } from "./json.ts";
import { CAPACITY } from "./line-bytes.ts";

const layout = jsonLayout.create({});
const format = (fields) =>
  layout.format({ time: 0, level: INFO, logger: "shop", message: "hi", properties: {}, ...fields });

test("a line has the time, level, logger, message, properties and error", () => {
  expect(format({ properties: { id: 1, tags: ["a"], none: null }, error: { name: "Error", message: "no" } })).toBe(
    '{"time":"1970-01-01T00:00:00.000Z","level":"INFO","logger":"shop","message":"hi",' +
      '"id":1,"tags":["a"],"none":null,"error":{"name":"Error","message":"no"}}\n',
  );
});

test("a property cannot pose as one of the line's own fields", () => {
  const line = JSON.parse(format({ properties: { level: "FATAL", _level: "x" } }));
  expect(line).toMatchObject({ level: "INFO", _level: "FATAL", __level: "x" });
});

test("any text, lone surrogates included, survives as UTF-8", () => {
  const text = fc.string({ unit: fc.oneof(fc.nat(127), fc.nat(0xffff), fc.constant(0xd800)).map(String.fromCharCode) });
  fc.assert(
    fc.property(text, text, (key, value) => {
      const line = Buffer.from(format({ logger: key, message: value, properties: { [`k${key}`]: value } })).toString();
      expect(JSON.parse(line)).toMatchObject({ logger: key, message: value, [`k${key}`]: value });
    }),
    { seed: 22 },
  );
});

test("each line has its own time, level and logger, whatever the line before had", () => {
  const time = fc.oneof(fc.integer({ min: -2000, max: 2000 }), fc.integer({ min: 0, max: 4e12 }), fc.constant(7));
  const event = fc.record({ time, level: fc.constantFrom(INFO, WARN), logger: fc.constantFrom("a", "b") });
  fc.assert(
    fc.property(fc.array(event), (events) => {
      expect(events.map((fields) => JSON.parse(format(fields)))).toMatchObject(
        events.map(({ time, level, logger }) => ({ time: new Date(time).toISOString(), level: level.name, logger })),
      );
    }),
    { seed: 23 },
  );
});

/** What the line must be, character for character. */
function expected({ message = "hi", properties = {}, error }) {
  const fields = { time: new Date(0), level: "INFO", logger: "shop", message, ...properties, error };
  return `${JSON.stringify(fields)}\n`;
}

test("a line is what JSON.stringify would write, for any values", () => {
  const rare = fc.oneof(fc.nat(0x22), fc.constantFrom(0x5c, 0x7f, 0x80, 0xa2, 0xdc, 0x20ac, 0xd83d, 0xde00));
  const unit = fc.oneof({ weight: 20, arbitrary: fc.integer({ min: 0x23, max: 0x5b }) }, rare).map(String.fromCharCode);
  const text = fc.string({ unit, maxLength: 45, size: "max" });
  const edge = fc.constantFrom(0, -0, 9, 10, 999, 1000, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 1e21);
  const value = fc.oneof(text, edge, fc.nat(), fc.double(), fc.boolean(), fc.jsonValue());
  const fields = fc.record({
    message: text,
    properties: fc.dictionary(
      text.map((key) => `k${key}`),
      value,
    ),
  });
  fc.assert(
    fc.property(fields, (given) => void expect(format(given)).toBe(expected(given))),
    { seed: 24, numRuns: 1000 },
  );
});

test.each(["x", "€", "😀", '"'])(
  "a line of %s is whole wherever it meets the end of the memory for lines",
  (character) => {
    const size = Buffer.byteLength(JSON.stringify(character)) - 2;
    const properties = { id: 1234567, ratio: 0.25, short: "é", ok: true, none: null, list: [1] };
    for (let bytes = CAPACITY - 220; bytes < CAPACITY + 10; bytes++) {
      const message = "a".repeat(bytes % size) + character.repeat(bytes / size);
      const fields = { message, properties, error: { name: "Error", message: "no" } };
      expect(format(fields) === expected(fields), `${bytes} bytes`).toBe(true);
    }
  },
);

test("keys stay right when there are more than are kept, and when they change order", () => {
  for (let index = 0; index < 5000; index++) {
    const properties = index % 3 ? { a: 1, [`id${index}`]: 2, b: 3 } : { b: 3, a: 1, ["k".repeat(300)]: 4 };
    expect(format({ properties })).toBe(expected({ properties }));
  }
});
