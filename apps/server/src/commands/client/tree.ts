import type { ApiLogger, LoggerList } from "@logtiller/shared/api/loggers";
import { findLevel, INFO } from "@logtiller/shared/levels";
import { isWithin, type LoggerName, lineage } from "@logtiller/shared/logger-names";
import { ROOT_LABEL, resolveLogger, scopeRoute, type Target } from "./arguments.ts";
import { EXIT, Failure } from "./failure.ts";
import type { Client } from "./run.ts";
import { clean, count, levelStyle, onInstances, remark, table } from "./terminal.ts";

function origin({ overrideLevel, configuredLevel, consoleLevel, differences }: ApiLogger): string {
  const notes = [overrideLevel ? "override" : configuredLevel ? "configured" : "inherited"];
  if (overrideLevel && configuredLevel) notes.push(`configured ${configuredLevel}`);
  if (consoleLevel) notes.push(`${consoleLevel} in Logtiller only`);
  if (differences?.length) notes.push("instances differ");
  return notes.join(", ");
}

/** Each logger under its nearest listed ancestor, with its depth. */
function depthFirst(loggers: readonly ApiLogger[]): [ApiLogger, number][] {
  const names = new Set(loggers.map((logger) => logger.name));
  const children = new Map<LoggerName | undefined, ApiLogger[]>();
  for (const logger of loggers.toSorted((a, b) => ((a.name ?? "") < (b.name ?? "") ? -1 : 1))) {
    const parent = lineage(logger.name).find((name) => name !== logger.name && names.has(name));
    const siblings = children.get(parent) ?? [];
    siblings.push(logger);
    children.set(parent, siblings);
  }
  const walk = (parent: LoggerName | undefined, depth: number): [ApiLogger, number][] =>
    (children.get(parent) ?? []).flatMap((logger) => [[logger, depth], ...walk(logger.name, depth + 1)]);
  return walk(undefined, 0);
}

export async function showTree(
  { api, paint, show }: Client,
  target: Target,
  logger: string | undefined,
  options: { instance?: string },
): Promise<number> {
  const list = await api.get<LoggerList>(`${scopeRoute(target)}/loggers`, { instance: options.instance });
  for (const { message, instances } of list.notices) remark(`Notice ${onInstances(instances)}: ${message}`);
  for (const id of list.unanswered) remark(`${id} is left out: its server did not answer.`);
  if (list.placeholder) {
    await show(list, () => "");
    return EXIT.ok;
  }
  const known = list.loggers.map(({ name }) => name);
  const top = resolveLogger(logger ?? ROOT_LABEL, known);
  const loggers = list.loggers.filter(({ name }) => isWithin(name, top));
  if (known.length + list.unanswered.length === 0) remark("No instance is connected.");
  else if (known.length > 0 && loggers.length === 0)
    throw new Failure(EXIT.failed, `No instance has a logger "${logger}".`);

  const levels = list.libraries.flatMap((library) => library.levels);
  const row = ([logger, depth]: [ApiLogger, number]) => [
    "  ".repeat(depth) + clean(logger.name ?? ROOT_LABEL),
    paint(levelStyle((findLevel(logger.effectiveLevel, levels) ?? INFO).value), clean(logger.effectiveLevel)),
    paint(logger.overrideLevel ? "bold" : logger.configuredLevel ? undefined : "dim", clean(origin(logger))),
    clean([...logger.appenders, ...(logger.additivity ? [] : ["(not additive)"])].join(" ")),
  ];
  const head = ["LOGGER", "LEVEL", "FROM", "APPENDERS"].map((title) => paint("bold", title));
  await show({ ...list, loggers }, () => (loggers.length ? table([head, ...depthFirst(loggers).map(row)]) : ""));
  if (list.omittedLoggers) remark(`The tree is past its limit: ${count(list.omittedLoggers, "logger")} left out.`);
  return list.unanswered.length > 0 ? EXIT.partial : EXIT.ok;
}
