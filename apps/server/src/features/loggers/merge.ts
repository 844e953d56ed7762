import type { ApiAppender, ApiLogger, LoggerList } from "@logtiller/shared/api/loggers";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Library } from "@logtiller/shared/protocol/tree";
import { isPlaceholder } from "@logtiller/shared/rules/level-warnings";
import { compareText, groupBy, sumOf } from "../../lib/collections.ts";
import type { ForestView, Head } from "./forest.ts";
import { holdersOf, type Variant, without } from "./variants.ts";

/** A value, and the instances that have it. Their ids are computed only when needed. */
interface Held<Value> {
  readonly value: Value;
  readonly count: number;
  instances(): string[];
}

function heldIn<Value>(views: ForestView[], variantsOf: (view: ForestView) => Variant<Value>[]): Held<Value>[] {
  return views.flatMap((view) =>
    variantsOf(view).map((variant) => ({
      value: variant.value,
      count: variant.count,
      instances: () => holdersOf(variant, view.roster),
    })),
  );
}

/** Joins equal values, the commonest first. Ties go by the value, so that every server gives the same answer. */
function tally<Value>(all: Held<Value>[]): Held<Value>[] {
  if (all.length === 1) return all;
  return [...groupBy(all, ({ value }) => JSON.stringify(value))]
    .map(([key, equal]) => ({
      key,
      value: equal[0].value,
      count: sumOf(equal, ({ count }) => count),
      instances: () => equal.flatMap((held) => held.instances()),
    }))
    .sort((a, b) => b.count - a.count || compareText(a.key, b.key));
}

function rootFirst(a: LoggerName, b: LoggerName): number {
  return a === null || b === null ? Number(b === null) - Number(a === null) : compareText(a, b);
}

/** The capabilities of all instances are merged. An instance that lacks one refuses the change itself. */
function mergeLibraries(libraries: Library[]): Library[] {
  return [...groupBy(libraries, ({ name }) => name)].map(([name, alike]) => ({
    name,
    versions: alike.some(({ versions }) => versions)
      ? [...new Set(alike.flatMap(({ versions = [] }) => versions))]
      : undefined,
    levels: [
      ...groupBy(
        alike.flatMap(({ levels }) => levels),
        (level) => level.name,
      ).values(),
    ]
      .map(([level]) => level)
      .sort((a, b) => a.value - b.value),
    capabilities: [...new Set(alike.flatMap(({ capabilities }) => capabilities))],
    root: alike[0].root,
  }));
}

/** An instance that has found no library has no tree to show beside those of the instances that have. */
function withoutPlaceholders(views: ForestView[]): ForestView[] {
  if (views.every(({ heads }) => heads.every(({ value }) => isPlaceholder(value)))) return views;
  return views.map((view) => {
    const placeholders = view.heads.filter(({ value }) => isPlaceholder(value));
    if (placeholders.length === 0) return view;
    return {
      roster: view.roster,
      heads: without(view.heads, placeholders),
      loggers: without(view.loggers, placeholders),
    };
  });
}

function mergeNotices(views: ForestView[]): LoggerList["notices"] {
  const notices = heldIn(views, (view) => view.heads).flatMap((head) =>
    (head.value.notices ?? []).map((value) => ({ ...head, value })),
  );
  return tally(notices).map(({ value, instances }) => ({ ...value, instances: instances().sort() }));
}

/** Those that every instance lists only because of an override. */
function mergeMissing(heads: Head[]): string[] {
  const [first, ...others] = heads.map(({ missingLoggers }) => new Set(missingLoggers));
  return [...(first ?? [])].filter((name) => others.every((missing) => missing.has(name)));
}

/** A logger that some instances have not created yet is no disagreement. */
export function mergeLoggers(all: ForestView[]): Omit<LoggerList, "unanswered"> {
  const views = withoutPlaceholders(all);
  const heads = tally(heldIn(views, (view) => view.heads)).map(({ value }) => value);
  const byName = groupBy(
    heldIn(views, (view) => view.loggers),
    ({ value }) => value.name,
  );
  const loggers = [...byName.values()].flatMap((states): ApiLogger[] => {
    const [usual, ...others] = tally(states);
    if (!usual) return [];
    const differences = others.map((other) => ({ ...other.value, instances: other.instances().sort() }));
    return [differences.length > 0 ? { ...usual.value, differences } : usual.value];
  });
  return {
    loggers: loggers.sort((a, b) => rootFirst(a.name, b.name)),
    libraries: mergeLibraries(heads.flatMap(({ libraries }) => libraries)),
    threshold: heads[0]?.threshold ?? null,
    configuredThreshold: heads[0]?.configuredThreshold ?? null,
    readOnly: heads.length > 0 && heads.every(({ readOnly }) => readOnly),
    omittedLoggers: heads.reduce((most, head) => Math.max(most, head.omittedLoggers), 0),
    placeholder: heads.length > 0 && heads.every(isPlaceholder),
    missingLoggers: mergeMissing(heads),
    notices: mergeNotices(all),
  };
}

export function mergeAppenders(views: ForestView[]): ApiAppender[] {
  const states = heldIn(views, (view) => view.heads).flatMap((head) =>
    head.value.appenders.map((value) => ({ ...head, value })),
  );
  const attachments = groupBy(
    heldIn(views, (view) => view.loggers).flatMap(({ value, instances }) => {
      const on = new Set(value.appenders.length > 0 ? instances() : []);
      return value.appenders.map((name) => ({ name, logger: value.name, on }));
    }),
    ({ name }) => name,
  );
  return tally(states)
    .map((state) => {
      const instances = state.instances();
      const attachedTo = (attachments.get(state.value.name) ?? [])
        .filter(({ on }) => instances.some((id) => on.has(id)))
        .map(({ logger }) => logger);
      return {
        ...state.value,
        attachedTo: [...new Set(attachedTo)].sort(rootFirst),
        instances: [...new Set(instances)].sort(),
      };
    })
    .sort((a, b) => compareText(a.name, b.name));
}
