import { expect } from "vitest";
import { open } from "../../packages/logtiller/src/appenders/test-support/appenders.ts";
import { conformance, toEvent } from "./test-support/cases.ts";

conformance("buffering", async ({ options, targetThreshold, steps, expected }) => {
  const target = open({ type: "Memory", threshold: targetThreshold });
  const { slot, appender } = open({ type: "BufferingForwarding", ...options });
  slot.targets = [target.slot];
  const forwarded = [];
  for (const step of steps) {
    if (step.op === "log") slot.offer(toEvent(step));
    else if (step.op === "flush") appender.flush(step.lossyBuffer);
    else if (step.op === "close") await slot.close();
    else throw new Error(`The case has an unknown step: ${step.op}`);
    forwarded.push(target.appender.popAllEvents().map(({ message }) => message));
  }
  expect(forwarded).toEqual(expected);
});
