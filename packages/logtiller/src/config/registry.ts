import { BUILT_IN_APPENDERS } from "../appenders/built-in.ts";
import { BUILT_IN_EVALUATORS } from "../appenders/evaluators.ts";
import type { AppenderType, EvaluatorType, FilterType, LayoutType } from "../core/components.ts";
import { processWide } from "../core/process-wide.ts";
import { BUILT_IN_FILTERS } from "../filters/built-in.ts";
import { BUILT_IN_LAYOUTS } from "../layouts/built-in.ts";

export interface ComponentTypes {
  appender: AppenderType;
  layout: LayoutType;
  filter: FilterType;
  evaluator: EvaluatorType;
}
export type ComponentKind = keyof ComponentTypes;
type TypeLists = { [Kind in ComponentKind]: ComponentTypes[Kind][] };

const registered = processWide<TypeLists>("types", () => ({ appender: [], layout: [], filter: [], evaluator: [] }));

/** The application's own types, newest first, then the built-in ones. */
export function typesOf<Kind extends ComponentKind>(kind: Kind): ComponentTypes[Kind][] {
  const builtIn: { [Each in ComponentKind]: readonly ComponentTypes[Each][] } = {
    appender: BUILT_IN_APPENDERS,
    layout: BUILT_IN_LAYOUTS,
    filter: BUILT_IN_FILTERS,
    evaluator: BUILT_IN_EVALUATORS,
  };
  const own: ComponentTypes[Kind][] = registered[kind];
  return own.concat(builtIn[kind]);
}

export function isBuiltIn<Kind extends ComponentKind>(kind: Kind, type: ComponentTypes[Kind]): boolean {
  const own: ComponentTypes[Kind][] = registered[kind];
  return !own.includes(type);
}

/** Finds a type by its name or an alias, in any letter case, with or without its suffix (`File`, `FileAppender`). */
export function findType<Kind extends ComponentKind>(kind: Kind, name: string): ComponentTypes[Kind] | undefined {
  const wanted = name.trim().toLowerCase();
  const matches = (candidate: string) => [wanted, `${wanted}${kind}`].includes(`${candidate.toLowerCase()}${kind}`);
  return typesOf(kind).find(({ type, aliases = [] }) => matches(type) || aliases.some(matches));
}

function register<Kind extends ComponentKind>(kind: Kind, type: ComponentTypes[Kind]): void {
  if (typeof type?.type !== "string" || type.type === "" || typeof type.create !== "function") {
    throw new TypeError(
      `To register ${kind === "appender" ? "an" : "a"} ${kind}, give an object with "type" and "create"`,
    );
  }
  const list: ComponentTypes[Kind][] = registered[kind];
  const earlier = list.findIndex((other) => other.type === type.type);
  if (earlier >= 0) list.splice(earlier, 1);
  list.unshift(type);
}

/** Makes an appender type available to later configurations. It replaces any type of the same name. */
export function registerAppender<Checked>(type: AppenderType<Checked>): void {
  register("appender", type as AppenderType);
}

/** Makes a layout type available to later configurations. It replaces any type of the same name. */
export function registerLayout<Checked>(type: LayoutType<Checked>): void {
  register("layout", type as LayoutType);
}

/** Makes a filter type available to later configurations. It replaces any type of the same name. */
export function registerFilter<Checked>(type: FilterType<Checked>): void {
  register("filter", type as FilterType);
}
