import { expect, test } from "vitest";
import { completeQuery } from "./complete.ts";

const vocabulary = {
  loggers: ["shop", "shop.payments", "payroll", "my jobs"],
  levels: ["ALL", "INFO", "WARN", "OFF"],
  propertyKeys: ["userId", "order.total", "level"],
  instances: ["web-1"],
};

/** `|` marks the cursor. */
function completed(marked) {
  const text = marked.replace("|", "");
  const { start, end, items } = completeQuery(text, marked.indexOf("|"), vocabulary);
  return items.map((item) => text.slice(0, start) + item.insert + text.slice(end));
}

test.each([
  ["logger:PAY|", ["logger:payroll ", "logger:shop.payments "]],
  ["(a OR -logger:my|)", ['(a OR -logger:"my jobs" )']],
  ['logger:"my|', ['logger:"my jobs" ']],
  ["level>=|", ["level>=info ", "level>=warn "]],
  ["lev| card", ["level>= card", '"level": card']],
  ["tot|", ["order.total:"]],
  ["us|r:u7", ["userId:u7"]],
  ["instance:|", ["instance:web-1 "]],
  ["since:15|", ["since:15m "]],
  ['"us|er name"', []],
  ["userId:|", []],
])("%s completes to %j", (marked, expected) => {
  expect(completed(marked)).toEqual(expected);
});

test("after a space every field and key is offered", () => {
  expect(completed("card |")).toEqual(expect.arrayContaining(["card logger:", "card userId:"]));
});
