import { ALL } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { AppenderState, Library, LoggerState, Tree } from "@logtiller/shared/protocol/tree";
import type { Policy } from "../options.ts";
import { capabilitiesOf, covers, type Survey } from "./survey.ts";

/** The loggers' share of one message, and about what one takes without its name. */
const LOGGER_BYTES = { all: (LIMITS.messageBytes * 3) / 4, each: 200 };

const nameBytes = (name: string) => (/^[\w./:-]*$/.test(name) ? name.length : Buffer.byteLength(JSON.stringify(name)));

/** A logger that the application's policy names but that does not exist, as it would be. */
function inheriting(name: string, loggers: ReadonlyMap<LoggerName, LoggerState>): LoggerState {
  const nearest = lineage(name).find((ancestor) => loggers.has(ancestor)) ?? null;
  const { library, effectiveLevel, consoleLevel } = loggers.get(nearest) as LoggerState;
  return { name, library, configuredLevel: null, effectiveLevel, consoleLevel, additivity: true, appenders: [] };
}

/** The libraries' trees as one, within the limits of a message. */
export function mergeTrees(survey: Survey, policy: Policy): Tree {
  const marked = [...policy.lockedLoggers, ...policy.hiddenLoggers].filter(
    (name) => name.length <= LIMITS.loggerNameLength,
  );
  const libraries: Library[] = [];
  const appenders: AppenderState[] = [];
  const loggers = new Map<LoggerName, LoggerState>();
  /** Listed only because of an override, and so giving way to a library that really has them. */
  const standIns = new Set<LoggerName>();
  let omittedLoggers = 0;
  let room = LOGGER_BYTES.all;

  for (const source of survey.sources) {
    const tree = survey.treeOf(source);
    const name = survey.libraries.nameOf(source);
    const library = source === survey.first ? undefined : name;
    const rename = survey.namesFor(source);
    let root: LoggerState | undefined;
    omittedLoggers += tree.omittedLoggers;
    for (const own of tree.loggers) {
      const state: LoggerState = library
        ? {
            ...own,
            library,
            appenders: own.appenders.map(rename),
            configuredAppenders: own.configuredAppenders?.map(rename),
          }
        : own;
      room -= LOGGER_BYTES.each + nameBytes(own.name ?? "");
      if (own.name === null && library) root = state;
      else if (room < 0 || loggers.size + marked.length >= LIMITS.treeLoggers) omittedLoggers++;
      else if (!loggers.has(own.name) || (standIns.has(own.name) && !tree.unborn?.has(own.name))) {
        loggers.set(own.name, state);
        if (tree.unborn?.has(own.name)) standIns.add(own.name);
        else standIns.delete(own.name);
      }
    }
    for (const own of tree.appenders) {
      appenders.push({ ...own, library, name: rename(own.name), appenders: own.appenders?.map(rename) });
    }
    const versions = source.versions?.size
      ? [...source.versions].slice(0, 20).map((each) => each.slice(0, 50))
      : undefined;
    libraries.push({
      name,
      versions,
      levels: source.levels().slice(0, 200),
      capabilities: capabilitiesOf(source, policy),
      root,
      followsRoot: root && survey.ownersOf(null).includes(source) ? true : undefined,
    });
  }

  for (const name of marked) if (!loggers.has(name)) loggers.set(name, inheriting(name, loggers));
  const mark = (state: LoggerState): LoggerState => ({
    ...state,
    locked: covers(policy.lockedLoggers, state.name) || undefined,
    hidden: covers(policy.hiddenLoggers, state.name) || undefined,
  });
  const { configured = ALL, effective = ALL } = survey.treeOf(survey.first).threshold ?? {};
  return {
    libraries,
    loggers: [...loggers.values()].map((state) => (covers(marked, state.name) ? mark(state) : state)),
    appenders: appenders.slice(0, 1000),
    threshold: effective.name,
    configuredThreshold: configured.name,
    readOnly: policy.readOnly,
    omittedLoggers,
    missingLoggers: [...standIns].filter((name) => name !== null),
  };
}
