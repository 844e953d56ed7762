import { afterEach, beforeEach } from "vitest";
import { configure, getAppender, onFault, shutdown } from "../../index.ts";

/** Gives each test a root at `level` with one Memory appender, and collects faults instead of printing them. */
export function recordEvents(level = "ALL") {
  const faults = [];
  let stopListening;
  beforeEach(() => {
    faults.length = 0;
    stopListening = onFault((fault) => faults.push(fault));
    configure({ appenders: { memory: { type: "Memory" } }, root: { level, appenders: ["memory"] } });
  });
  afterEach(async () => {
    await shutdown();
    stopListening();
  });
  const events = (name = "memory") => getAppender(name).getEvents();
  return { faults, events, messages: (name?) => events(name).map((event) => event.message) };
}
