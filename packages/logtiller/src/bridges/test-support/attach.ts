import { findLevel } from "@logtiller/shared/levels";
import { planOverrides } from "@logtiller/shared/rules/layering";
import { onTestFinished } from "vitest";
import { type Bridge, factoryOf } from "../../agent/bridge.ts";

/** Runs a bridge for one test with no agent around it, so that the test sees just what the bridge hands over. */
export function attach(bridge: Bridge) {
  const events = [];
  const record = (event, { consoleOnly }) => events.push({ ...event, level: event.level.name, consoleOnly });
  const source = factoryOf(bridge)({
    record,
    recordLine: ({ level, logger, text, context, parse }, admission) =>
      record({ level, logger, ...parse(text, context) }, admission),
    treeChanged() {},
    reconfigured() {},
  });
  onTestFinished(() => source.stop());
  return {
    source,
    events,
    messages: () => events.map(({ message }) => message),
    names: () => source.describe().loggers.map(({ name }) => name),
    logger: (name) => source.describe().loggers.find((logger) => logger.name === name),
    thresholds: () => Object.fromEntries(source.describe().appenders.map(({ name, threshold }) => [name, threshold])),
    /** Replaces the overrides in force. */
    override(...settings) {
      const overrides = settings.map((each, index) => ({ id: `o${index}`, logger: null, remainingMs: null, ...each }));
      source.prepare(planOverrides(overrides, (name) => findLevel(name, source.levels()))).commit();
    },
  };
}
