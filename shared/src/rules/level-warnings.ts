import { findLevel, type Level, OFF } from "../levels.ts";
import { isWithin } from "../logger-names.ts";
import type { OverrideSettings } from "../protocol/overrides.ts";
import type { LoggerState, Tree } from "../protocol/tree.ts";
import { levelOfStatement } from "../statements/id.ts";
import { type Ancestry, ancestryOf, type Hierarchy, loggerLabel } from "./route/hierarchy.ts";
import { levelSlots } from "./settings.ts";
import { appenderProblems } from "./warnings/appenders.ts";
import { nearNameFinder } from "./warnings/near-name.ts";

/** The notice of an agent that has found no logging library in use. Its tree is then a placeholder. */
const NO_LIBRARY = "no-library";

export const isPlaceholder = ({ notices }: Pick<Tree, "notices">) =>
  Boolean(notices?.some(({ code }) => code === NO_LIBRARY));

/** How a warning names the remedy for descendants, which each client offers in its own way. */
export const INCLUDE_DESCENDANTS = "Include descendants";

const MOST_NAMED = 3;

export type LevelChange = Pick<
  OverrideSettings,
  "logger" | "level" | "consoleOnly" | "flightRecorder" | "when" | "statement" | "keep"
> & {
  /** Set for a level on a whole environment, which cannot include descendants. */
  readonly group?: string | null;
};

/** One instance's tree, or the merged one. Only the changed logger's ancestors and descendants have to be listed. */
export interface JudgedTree extends Hierarchy, Pick<Tree, "notices" | "missingLoggers" | "omittedLoggers"> {
  readonly threshold: string | null;
  /** For an agent that reports no `missingLoggers`: those that it first listed in answer to an override. */
  readonly missingWhenSet?: readonly string[];
}

export interface WarningContext {
  /** The tree already shows the change. */
  readonly inForce?: boolean;
  /** The other overrides in force. */
  readonly others?: readonly LevelChange[];
  /** Finds what a missing logger's name may have meant, where the tree lists only some of the loggers. */
  suggest?(name: string): string | undefined;
}

export interface LevelWarning {
  readonly code: "no-library" | "no-logger" | "covered" | "threshold" | "hidden" | "appender" | "descendants";
  /** The cause and the fix, in whole sentences. */
  readonly text: string;
}

/** A change, placed in a tree. */
interface Placed extends Ancestry {
  readonly level: Level;
  /** The logger's level as the application configured it. */
  readonly usual: string;
  /** The change turns events off. */
  readonly silences: boolean;
  /** The events that it adds are meant for the application's appenders too. */
  readonly toAppenders: boolean;
  readonly descendants: LoggerState[];
}

function place({ logger, level: name, consoleOnly, flightRecorder, when }: LevelChange, tree: JudgedTree) {
  if (name === undefined || tree.libraries.length === 0) return undefined;
  const ancestry = ancestryOf(tree, logger);
  const level = findLevel(name, ancestry.library.levels);
  if (!level) return undefined;
  const [own, ...above] = ancestry.path.map(({ state }) => state);
  const beneath = own?.configuredLevel ?? above.find(Boolean)?.effectiveLevel ?? level.name;
  const usual = [own, ...above].find((state) => state?.configuredLevel)?.configuredLevel ?? beneath;
  const toAppenders = !consoleOnly && !flightRecorder;
  const raises =
    level.value === OFF.value || level.value > (findLevel(beneath, ancestry.library.levels) ?? level).value;
  // A level on the root is for the first library, and for another only where that one follows the root.
  const apart = tree.libraries.filter(({ followsRoot }) => logger === null && !followsRoot);
  const descendants = tree.loggers.filter(
    ({ name, library }) => name !== logger && isWithin(name, logger) && !apart.some((each) => each.name === library),
  );
  return { ...ancestry, level, usual, silences: raises && toAppenders && !when, toAppenders, descendants };
}

function keepingTheirLevel(
  change: LevelChange,
  placed: Placed,
  tree: JudgedTree,
  others: readonly LevelChange[],
): LoggerState[] {
  const { level, silences, toAppenders } = placed;
  const levels = tree.libraries.flatMap((library) => library.levels);
  const valueNamed = (name: string) => (findLevel(name, levels) ?? level).value;
  const alike = others.filter(
    (other) => other.level === level.name && other.when && levelSlots(other).slot === levelSlots(change).slot,
  );
  // A level for one customer does not show in the tree.
  const included = new Set(alike.map(({ logger }) => logger));
  return placed.descendants.filter((state) => {
    const { name, configuredLevel, levelYields, overrideLevel, effectiveLevel, consoleLevel, locked } = state;
    // An operator's override and the application's lock are decisions that a change above should leave alone.
    if (!configuredLevel || levelYields || overrideLevel || locked || included.has(name)) return false;
    const own = valueNamed((!toAppenders && consoleLevel) || effectiveLevel);
    return silences ? own < level.value : own > level.value;
  });
}

/** The descendants that a change does not reach because the application gave them a level of their own. */
export function unreachedDescendants(change: LevelChange, tree: JudgedTree, others: readonly LevelChange[] = []) {
  const placed = place(change, tree);
  return placed ? keepingTheirLevel(change, placed, tree, others) : [];
}

function describeDescendants(unreached: LoggerState[], { group }: LevelChange): string {
  const named = unreached.map(({ name, effectiveLevel }) => `${loggerLabel(name)} (${effectiveLevel})`).sort();
  const remedy = group ? "Set the level by name" : INCLUDE_DESCENDANTS;
  if (named.length === 1) return `${named[0]} keeps its own level. ${remedy} to change it too.`;
  const shown = named.length > MOST_NAMED ? [...named.slice(0, MOST_NAMED), "others"] : named;
  return `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)} keep their own levels. ${remedy} to change them too.`;
}

/** The names of the loggers that the application has really created. */
function createdNames({ loggers, missingLoggers, missingWhenSet }: JudgedTree): string[] {
  const missing = new Set(missingLoggers ?? missingWhenSet);
  return loggers.flatMap(({ name }) => (name === null || missing.has(name) ? [] : name));
}

function describeNoLibrary(tree: JudgedTree, created: string[]): string | undefined {
  const notice = tree.notices?.find(({ code }) => code === NO_LIBRARY);
  if (notice) return notice.message;
  // Older agents send no notice: they show the root of Logtiller's own library, although nothing uses it.
  const unused =
    tree.libraries.every(({ name }) => name === "logtiller") && tree.appenders.length + created.length === 0;
  if (!unused) return undefined;
  return "No logging library is bridged, so no level has any effect. Upgrade the agent and start the application with --import logtiller/register, or pass a bridge to startAgent.";
}

function describeMissing(logger: string, tree: JudgedTree, near: string | undefined): string {
  const fact = tree.missingWhenSet?.includes(logger)
    ? `There was no logger "${logger}" when the level was set.`
    : `There is no logger "${logger}" yet.`;
  // A notice says why an instance lacks loggers: a library is not bridged, or its loggers have no names.
  const notice = tree.notices?.[0]?.message;
  const advice = near === undefined ? (notice ?? "Check the name.") : `Did you mean "${near}"?`;
  return `${fact} The level applies once the application creates it. ${advice}`;
}

function obstacles({ logger, when }: LevelChange, placed: Placed, tree: JudgedTree, inForce = false): LevelWarning[] {
  const { level, library, inFirstLibrary, path, toAppenders, usual, descendants } = placed;
  const above = (name: string | null | undefined) =>
    (findLevel(name ?? "", library.levels) ?? level).value > level.value;
  const found: LevelWarning[] = [];
  const onlyConsole = tree.notices?.find(({ code }) => code === "only-console");
  if (onlyConsole) return [{ code: "no-library", text: onlyConsole.message }];
  const covering = path[0]?.state?.overrideLevel;
  if (inForce && toAppenders && !when && above(covering)) {
    return [{ code: "covered", text: `Another override, to ${covering}, takes precedence. Reset that one.` }];
  }
  if (inFirstLibrary && above(tree.threshold)) {
    const where = library.capabilities.includes("threshold") ? "on the Appenders page" : "in the application";
    const text = `The repository threshold is ${tree.threshold}, so no ${level.name} event gets through. Lower it ${where}.`;
    found.push({ code: "threshold", text });
  }
  if (path.some(({ state }) => state?.hidden)) {
    const text = `The application hides the events of ${loggerLabel(logger)} from searches and tails. To read them here, take it out of the agent's hiddenLoggers.`;
    found.push({ code: "hidden", text });
  }
  const problems = toAppenders ? appenderProblems(tree, logger, level.name, usual, descendants) : [];
  return [...found, ...problems.slice(0, MOST_NAMED).map((text) => ({ code: "appender" as const, text }))];
}

/** An enabled statement meets the same thresholds and filters as any other event of its logger and level. */
function statementWarnings(change: LevelChange, tree: JudgedTree): LevelWarning[] {
  const levels = tree.libraries.flatMap((library) => library.levels);
  const level = levelOfStatement(change.statement ?? "", change.logger, levels)?.name;
  const placed = place({ ...change, level }, tree);
  return placed ? obstacles(change, { ...placed, descendants: [] }, tree) : [];
}

/**
 * Why a level may not have the effect that an operator expects, as far as a tree shows it. The change may be in force
 * already, or only considered. A change that simply works gets none.
 */
export function levelWarnings(change: LevelChange, tree: JudgedTree, context: WarningContext = {}): LevelWarning[] {
  if (change.keep === "all") return statementWarnings(change, tree);
  const placed = place(change, tree);
  if (!placed) return [];
  const created = createdNames(tree);
  const noLibrary = describeNoLibrary(tree, created);
  if (noLibrary) return [{ code: "no-library", text: noLibrary }];

  const { logger } = change;
  if (logger !== null && tree.omittedLoggers === 0 && !created.some((name) => isWithin(name, logger))) {
    const near = (context.suggest ?? nearNameFinder(created))(logger);
    return [{ code: "no-logger", text: describeMissing(logger, tree, near) }];
  }

  const warnings = placed.silences ? [] : obstacles(change, placed, tree, context.inForce);
  const unreached = keepingTheirLevel(change, placed, tree, context.others ?? []);
  if (unreached.length > 0) warnings.push({ code: "descendants", text: describeDescendants(unreached, change) });
  return warnings;
}
