import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { compileDateFormat } from "./date.ts";
import { FormatError } from "./format-error.ts";

afterEach(() => vi.unstubAllEnvs());

const TIME = Date.parse("2024-03-05T01:08:09.045Z");

test("local time follows the zone, half hours and the date included", () => {
  vi.stubEnv("TZ", "America/St_Johns");
  expect(compileDateFormat("ddd d HH:mm z zz zzz K", "local")(TIME)).toBe("Mon 4 21:38 -3 -03 -03:30 -03:30");
  expect(compileDateFormat("ddd d HH:mm zzz K", "utc")(TIME)).toBe("Tue 5 01:08 +00:00 Z");
});

test("the offset changes with daylight saving", () => {
  vi.stubEnv("TZ", "Europe/Berlin");
  const format = compileDateFormat("HH:mm zzz", "local");
  expect(format(Date.parse("2024-10-27T00:30:00Z"))).toBe("02:30 +02:00");
  expect(format(Date.parse("2024-10-27T01:30:00Z"))).toBe("02:30 +01:00");
});

test("a format that says it is UTC shows UTC", () => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  expect(compileDateFormat("r", "local")(TIME)).toBe("Tue, 05 Mar 2024 01:08:09 GMT");
  expect(compileDateFormat("u", "local")(TIME)).toBe("2024-03-05 01:08:09Z");
});

test.each(["ffffffff", "HH\\", "d%", "%%", "'open", "z"])("%j is refused", (format) => {
  expect(() => compileDateFormat(format, "utc")).toThrow(FormatError);
});

test("any format gives text or a FormatError", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."dMyHhmsfFtgzK%\\'\":. \n🙂") }), (format) => {
      let text;
      try {
        text = compileDateFormat(format, "local")(TIME);
      } catch (cause) {
        return cause instanceof FormatError;
      }
      return !/undefined|NaN/.test(text);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
