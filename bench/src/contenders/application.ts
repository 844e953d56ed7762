// An application with the real library and agent, which does what it is asked.
import assert from "node:assert/strict";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as pause } from "node:timers/promises";
import { configure, getLogger } from "logtiller";
import { startAgent } from "logtiller/agent";
import { answer, liveHeap, logInBursts, onQuestion, settings } from "../program.ts";
import type { Connection } from "../server.ts";
import { fieldsOf, loggerNameOf, messageOf, propertiesOf } from "../workload.ts";

export interface ApplicationSettings {
  connection: Connection;
  loggers?: number;
  buffer?: { maxEvents: number; maxBytes: number };
}

const { connection, loggers = 0, buffer } = settings<ApplicationSettings>();
configure({
  appenders: { app: { type: "Memory", maxEvents: 1, maxBytes: 2 ** 25 } },
  root: { level: "INFO", appenders: ["app"] },
});
for (let index = 0; index < loggers; index++) getLogger(loggerNameOf(index));
const log = getLogger("shop.payments");
const logOne = (index: number) => log.debug(messageOf(index), propertiesOf(index));
const stalls = monitorEventLoopDelay({ resolution: 1 });

const TASKS = {
  heap: async () => ({ heap: liveHeap() }),

  /** The same call as the JSON rows make. */
  async timeDebug({ events }: { events: number }) {
    assert(log.isDebugEnabled);
    const started = performance.now();
    await logInBursts(events, (index) => log.debug(messageOf(index), fieldsOf(index)));
    return { time: ((performance.now() - started) * 1000) / events };
  },

  async flood({ events, padding = 0 }: { events: number; padding?: number }) {
    await logInBursts(
      events,
      padding ? (index) => log.debug(messageOf(index).padEnd(padding, "語"), propertiesOf(index)) : logOne,
    );
    return {};
  },

  async pace({ events, perSecond }: { events: number; perSecond: number }) {
    const started = performance.now();
    for (let logged = 0; logged < events; await pause(1)) {
      // Time lost to a stall is made up over the next turns, as a queue of requests would be.
      const due = Math.min(events, logged + perSecond / 50, ((performance.now() - started) * perSecond) / 1000);
      while (logged < due) logOne(logged++);
    }
    return { perSecond: (events * 1000) / (performance.now() - started) };
  },

  async logSecrets() {
    log.info("settings", { list: Array(1000).fill("db://u:p@h pwd=1 ".repeat(350)) });
    return {};
  },

  async watchStalls() {
    gc?.();
    stalls.enable();
    await pause(5);
    stalls.reset();
    return {};
  },
  longestStall: async () => ({ milliseconds: stalls.max / 1e6 }),
};

export type Task = {
  [Name in keyof typeof TASKS]: { task: Name } & (Parameters<(typeof TASKS)[Name]>[0] | object);
}[keyof typeof TASKS];

onQuestion((question: Task) => TASKS[question.task](question as never));
assert(await startAgent({ ...connection, buffer, lastWordsFolder: false }).ready);
answer({});
