import { readFileSync } from "node:fs";
import { findLevel } from "@logtiller/shared/levels";
import { admit } from "@logtiller/shared/rules/gate";
import { expect, test } from "vitest";
import { connected } from "../test-support/peer.ts";

const { cases } = JSON.parse(readFileSync("shared/vectors/layering.json", "utf8"));

function configurationOf({ threshold, appenders, loggers }) {
  const root = loggers.find(({ name }) => name === null);
  return {
    threshold,
    appenders: Object.fromEntries(appenders.map(({ name, ...rest }) => [name, { type: "Memory", ...rest }])),
    root: { level: root.level, appenders: root.appenders },
    loggers: Object.fromEntries(loggers.filter((each) => each !== root).map(({ name, ...rest }) => [name, rest])),
  };
}

for (const { name, configured, overrides, probes } of cases) {
  test(name, async () => {
    const { peer, agent, repository } = await connected(configurationOf(configured));
    await peer.set(
      ...overrides.map((each) => (each.instance === "this" ? { ...each, instance: agent.instanceId } : each)),
    );

    for (const { logger, level, context, ...expected } of probes) {
      const { buffered, delivered } = await peer.ask("test-event", { logger, level, context, message: "probe" });
      const [newest] = (await peer.search("", { limit: 1 })).events;
      const { gate } = repository.routeOf(logger);
      expect({
        effectiveLevel: gate.level.name,
        admission: !buffered ? "disabled" : newest.consoleOnly ? "consoleOnly" : "enabled",
        chargedTo: (buffered && admit(gate, findLevel(level).value, context ?? {}).overrideId) || null,
        written: delivered,
      }).toEqual(expected);
    }
  });
}
