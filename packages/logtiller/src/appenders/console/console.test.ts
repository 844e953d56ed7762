import { afterEach, expect, test, vi } from "vitest";
import { create, LINES, open } from "../test-support/appenders.ts";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function printed(type, mappings, env = {}, level = "ERROR") {
  for (const name of ["NO_COLOR", "FORCE_COLOR"]) vi.stubEnv(name, env[name]);
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  open({ type, target: "console.error", layout: LINES, mappings }).log("text", { level });
  return write.mock.lastCall[0];
}

test.each([
  ["ColoredConsole", { foreColor: "Red" }, "31"],
  ["ColoredConsole", { foreColor: "Red, Green, HighIntensity", backColor: "Blue" }, "93;44"],
  ["ColoredConsole", { foreColor: "purple" }, "35"],
  ["ManagedColoredConsole", { foreColor: "Red", backColor: "DarkBlue" }, "91;44"],
  ["ManagedColoredConsole", { foreColor: "DarkGray" }, "90"],
  ["AnsiColorTerminal", { foreColor: "Cyan", attributes: "Bright, Underscore" }, "36;1;4"],
  ["AnsiColorTerminal", { foreColor: "Cyan", attributes: "Light" }, "96"],
])("%s shows %o as %s", (type, colors, codes) => {
  expect(printed(type, [{ level: "WARN", ...colors }], { FORCE_COLOR: "1" })).toBe(`\x1b[0;${codes}mtext\x1b[0m\n`);
});

const RED_FROM_WARN = [
  { level: "FATAL", foreColor: "Blue" },
  { level: "WARN", foreColor: "Red" },
];

test("a mapping covers its level up to the next mapping, and nothing below", () => {
  const colors = ["INFO", "WARN", "ERROR", "EMERGENCY"].map(
    (level) => /;(\d+)m/.exec(printed("AnsiColorTerminal", RED_FROM_WARN, {}, level))?.[1],
  );
  expect(colors).toEqual([undefined, "31", "31", "34"]);
});

test("NO_COLOR turns colour off, and ColoredConsole has none in a pipe", () => {
  expect(printed("AnsiColorTerminal", RED_FROM_WARN, { NO_COLOR: "1" })).toBe("text\n");
  expect(printed("ColoredConsole", RED_FROM_WARN)).toBe("text\n");
});

test("an unknown colour is refused with the choices", () => {
  const mapping = { level: "WARN", foreColor: "Mauve" };
  expect(() => create({ type: "ColoredConsole", mapping })).toThrow(/"Mauve" is not a colour. Choose from black, red/);
});
