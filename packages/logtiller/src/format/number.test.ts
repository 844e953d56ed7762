import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDouble, formatInteger, formatNumber } from "./number.ts";

test.each([
  [1e15, "", "1E+15"],
  [123456789012345, "", "123456789012345"],
  [0.0001, "", "0.0001"],
  [0.00001234, "g", "1.234e-05"],
  [-0, "", "0"],
  [0.1, "G17", "0.10000000000000001"],
  [0.1 + 0.2, "R", "0.30000000000000004"],
  [0.1, "R", "0.1"],
  [9.9996, "e3", "1.000e+001"],
  [0, "E0", "0E+000"],
  [-12.3456, "P", "-1,234.56 %"],
  [-0.001, "C", "¤0.00"],
  [0.005, "F2", "0.01"],
  [0.0004, "F2", "0.00"],
  [1e21, "N0", "1,000,000,000,000,000,000,000"],
  [Number.NEGATIVE_INFINITY, "D", "-Infinity"],
  [12345.678, "00.0e+00", "12.3e+03"],
  [0.00123, "0.##E0", "1.23E-3"],
  [0.0125, "#.0‰", "12.5‰"],
  [1234567, "0,,.0 'M;'", "1.2 M;"],
  [12.5, ".00", "12.50"],
  [0.5, "#.#", ".5"],
  [5, "#.#", "5"],
  [5551234567, "(###) ###-####", "(555) 123-4567"],
  [-0.001, "0.0;(0.0);nil", "nil"],
  [-3, "0;;nil", "-3"],
  [7, "\\#0", "#7"],
  [7, "F100", "F107"],
])("the double %d by %j is %j", (value, format, expected) => {
  expect(formatDouble(value, format)).toBe(expected);
});

test.each([
  [-42n, "D5", "-00042"],
  [255n, "x", "ff"],
  [-(2n ** 31n) - 1n, "X", "FFFFFFFF7FFFFFFF"],
  [12345n, "G3", "1.23E+04"],
  [10n ** 25n + 1n, "N0", "10,000,000,000,000,000,000,000,001"],
])("the integer %d by %j is %j", (value, format, expected) => {
  expect(formatInteger(value, format)).toBe(expected);
});

test.each([
  [1.5, "X"],
  [1, "R"],
  [1, "Q"],
])("%d by %j is refused", (value, format) => {
  expect(() => formatNumber(value, format)).toThrow("Format specifier was invalid.");
});

test("R reads back as the same double", () => {
  const doubles = fc.double({ noNaN: true }).filter((value) => value !== 0);
  fc.assert(
    fc.property(doubles, (value) => Number(formatDouble(value, "R")) === value),
    { seed: 1, numRuns: 1000 },
  );
});

test("a custom format agrees with the standard one that it spells out", () => {
  fc.assert(
    fc.property(fc.double(), (value) => {
      expect(formatDouble(value, "#,##0.00")).toBe(formatDouble(value, "N2"));
      expect(formatDouble(value, "0.000E+000")).toBe(formatDouble(value, "E3"));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
