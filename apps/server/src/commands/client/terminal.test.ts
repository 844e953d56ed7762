import { expect, test } from "vitest";
import { painter, table } from "./terminal.ts";

const onTerminal = painter({ isTTY: true }, {});

test("colour is only for a terminal, and NO_COLOR turns it off there", () => {
  expect(onTerminal("red", "a")).toBe("\u001b[31ma\u001b[39m");
  expect(painter({}, {})("red", "a")).toBe("a");
  expect(painter({ isTTY: true }, { NO_COLOR: "1" })("red", "a")).toBe("a");
});

test("colour does not disturb a table's columns", () => {
  const red = onTerminal("red", "a");
  expect(
    table([
      [red, "1"],
      ["bbb", "2"],
    ]),
  ).toBe(`${red}    1\nbbb  2`);
});
