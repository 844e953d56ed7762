import { lineage } from "@logtiller/shared/logger-names";
import { expect } from "vitest";
import { refuseProblems } from "../../packages/logtiller/src/config/problems.ts";
import { registerAppender } from "../../packages/logtiller/src/config/registry.ts";
import { resolveConfiguration } from "../../packages/logtiller/src/config/resolve.ts";
import { Repository } from "../../packages/logtiller/src/core/repository.ts";
import { conformance, toLevel } from "./test-support/cases.ts";

const LEVELS = ["DEBUG", "INFO", "WARN", "ERROR", "FATAL"];
/** The root has no logger object; one without settings or named ancestors stands in for it. */
const ROOT_PROBE = "\0root";

const calls = [];
registerAppender({ type: "Roll", create: (_, { name }) => ({ append: () => void calls.push(name) }) });

function applyOp(state, { op, logger, level, value, appender }) {
  if (op === "setThreshold") {
    state.threshold = level;
    return;
  }
  if (!state.loggers.has(logger)) state.loggers.set(logger, { appenders: [] });
  const settings = state.loggers.get(logger);
  if (op === "setLevel") settings.level = logger === null ? (level ?? settings.level) : level;
  else if (op === "setAdditivity") settings.additivity = logger === null ? undefined : value;
  else if (op === "addAppender") settings.appenders.push(appender);
  else if (op === "removeAppender") settings.appenders = settings.appenders.filter((name) => name !== appender);
  else if (op !== "getLogger") throw new Error(`Unknown op: ${op}`);
}

function reconfigure(repository, { loggers, threshold }) {
  const names = [...loggers.values()].flatMap(({ appenders }) => appenders);
  const { level, appenders } = loggers.get(null);
  const { settings, problems } = resolveConfiguration({
    appenders: Object.fromEntries(["unused", ...names].map((name) => [name, { type: "Roll" }])),
    root: { level, appenders },
    loggers: Object.fromEntries([...loggers].filter(([name]) => name !== null)),
    threshold,
  });
  refuseProblems(problems);
  repository.configure(settings);
}

function observe(repository, name) {
  const logger = repository.getLogger(name ?? ROOT_PROBE);
  const delivered = (level) => {
    logger.log(level, "probe");
    return [level, calls.splice(0)];
  };
  return {
    logger: name,
    parent: lineage(name).find((above, index) => index > 0 && (above === null || repository.loggers.has(above))),
    effectiveLevel: repository.routeOf(name).gate.level.name,
    delivered: Object.fromEntries(LEVELS.map(delivered)),
  };
}

/** What log4net's own rules give, worked out the slow way, for the cases in which it breaks them. */
function byTheRules({ loggers, threshold }, name) {
  const above = [...loggers.keys()].filter((other) => other !== null && name?.startsWith(`${other}.`));
  const chain = [...new Set([name, ...above.sort((a, b) => b.length - a.length), null])];
  const settings = chain.map((link) => loggers.get(link));
  const effective = toLevel(settings.find(({ level }) => level).level);
  const last = settings.findIndex(({ additivity }) => additivity === false);
  const reached = settings.slice(0, last + 1 || undefined).flatMap(({ appenders }) => [...new Set(appenders)]);
  const floor = Math.max(effective.value, toLevel(threshold ?? "ALL").value);
  const delivered = Object.fromEntries(LEVELS.map((level) => [level, toLevel(level).value >= floor ? reached : []]));
  return { logger: name, parent: chain[1], effectiveLevel: effective.name, delivered };
}

conformance("hierarchy", ({ ops, tags, expected }) => {
  const repository = new Repository();
  const state = { loggers: new Map([[null, { level: "DEBUG", appenders: [] }]]), threshold: "ALL" };
  reconfigure(repository, state);
  for (const op of ops) {
    if (typeof op.logger === "string") repository.getLogger(op.logger);
    applyOp(state, op);
    reconfigure(repository, state);
  }
  const names = [null, ...repository.loggers.keys()];
  const wanted = tags.includes("upstream-bug") ? expected.map(({ logger }) => byTheRules(state, logger)) : expected;
  expect(names.map((name) => observe(repository, name))).toEqual(wanted);
});
