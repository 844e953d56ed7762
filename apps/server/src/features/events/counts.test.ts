import { statementCounter } from "@logtiller/shared/statements/counters";
import { expect, test } from "vitest";
import { RunningSum } from "../../lib/running-sum.ts";
import { mergeStatements, sumStatements } from "./counts.ts";

test("statements that are summed on the way are listed as if every instance's answer had been kept", () => {
  const end = 1_700_000_000_000;
  const answers = Array.from({ length: 150 }, (_, instance) => {
    const start = end - 1000 * 2 ** (instance % 12);
    const counter = statementCounter({ start, end, completeSince: start });
    for (const time of instance % 7 ? [end, start] : []) {
      counter.add({ time, level: "INFO", levelValue: 1, logger: `l${instance % 5}`, message: "paid", properties: {} });
    }
    return counter.finish();
  });
  const list = (values) =>
    mergeStatements(
      { answers: values.map((value) => ({ service: "shop", value })), instances: [], reasons: new Map() },
      3,
    );
  const sum = new RunningSum(sumStatements);
  for (const answer of answers.slice(1)) sum.add(answer);
  expect(list([answers[0], sum.finish()])).toEqual(list(answers));
  expect(list(answers).total.count).toBe(256);
});
