import { INFO, WARN } from "@logtiller/shared/levels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonLayout } from "./json.ts";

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
