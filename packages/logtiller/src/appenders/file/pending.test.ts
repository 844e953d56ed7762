import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { jsonLayout } from "../../layouts/json.ts";
import { eventOf, folder, open } from "../test-support/appenders.ts";

const fs = process.getBuiltinModule("node:fs");
const { writeSync } = fs;

afterEach(() => void vi.restoreAllMocks());

function openJson(options) {
  const file = join(folder(), "app.log");
  const lines = () =>
    readFileSync(file, options.encoding === "utf-16" ? "utf16le" : "utf8").match(/[^\ufeff\n]*\n/g) ?? [];
  const messages = () => lines().map((line) => JSON.parse(line).message);
  return { ...open({ type: "File", file, layout: { type: "Json" }, ...options }), file, messages };
}

test("JSON files and other users of the layout never disturb each other's lines, even when writes are cut short", () => {
  const options = fc.record({ immediateFlush: fc.boolean(), encoding: fc.constantFrom("utf-8", "utf-8", "utf-16") });
  const step = fc.record({
    file: fc.nat(2),
    text: fc.constantFrom("a", "é語😀", '"\n'),
    repeats: fc.constantFrom(1, 1, 1, 30, 4000, 40_000),
    after: fc.constantFrom("nothing", "nothing", "format", "drain", "cut"),
  });
  const write = vi.spyOn(fs, "writeSync");
  const layout = jsonLayout.create({});
  const property = fc.property(
    fc.tuple(options, options, options),
    fc.array(step, { minLength: 8 }),
    (given, steps) => {
      const files = given.map((each) => ({ ...openJson(each), logged: [] }));
      for (const [index, { file, text, repeats, after }] of steps.entries()) {
        const message = index + text.repeat(repeats);
        files[file].log(message);
        files[file].logged.push(message);
        if (after === "format") expect(JSON.parse(layout.format(eventOf("elsewhere"))).message).toBe("elsewhere");
        if (after === "drain") files[file].slot.drain();
        if (after === "cut")
          write.mockImplementationOnce((descriptor, bytes, at) => writeSync(descriptor, bytes, at, 1));
      }
      for (const { close, messages, logged, faults } of files) {
        void close();
        expect([messages(), faults]).toEqual([logged, []]);
      }
    },
  );
  fc.assert(property, { seed: 25, numRuns: 60 });
});

test("a JSON line that a full disk tore is written again, before later ones, once the file has been emptied", () => {
  const { log, slot, file, messages } = openJson({ immediateFlush: false });
  log("torn");
  vi.spyOn(fs, "writeSync")
    .mockImplementationOnce((descriptor, bytes) => writeSync(descriptor, bytes, 0, 10))
    .mockImplementationOnce(() => {
      throw new Error("ENOSPC");
    });
  slot.drain();
  truncateSync(file);
  log("later");
  slot.drain();
  expect(messages()).toEqual(["torn", "later"]);
});
