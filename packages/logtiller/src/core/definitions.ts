import type { Level } from "@logtiller/shared/levels";
import type {
  AppenderType,
  Evaluator,
  EvaluatorType,
  Filter,
  FilterType,
  Layout,
  LayoutType,
  Options,
} from "./components.ts";

/** A layout, filter or evaluator whose options have been checked, but which has not been created. */
export type ComponentDefinition =
  | { readonly kind: "layout"; readonly type: LayoutType; readonly options: Options }
  | { readonly kind: "filter"; readonly type: FilterType; readonly options: Options; readonly remote: boolean }
  | { readonly kind: "evaluator"; readonly type: EvaluatorType; readonly options: Options };

/** An appender whose options have been checked, but which has not been created. */
export interface AppenderDefinition {
  readonly type: AppenderType;
  /** Its own options. Nested components in them are still definitions. */
  readonly options: Options;
  readonly threshold?: Level;
  readonly filters: readonly ComponentDefinition[];
  readonly layout?: ComponentDefinition;
  /** Used if there is no `layout`. Absent in a definition that an installed copy of version 0.1.0 made. */
  readonly defaultLayout?: () => Layout;
  /** The names of the appenders that it forwards to. */
  readonly appenders: readonly string[];
}

const DEFINITION = Symbol.for("logtiller.definition");

/** Marks a definition, so that it can be told from an option's own data. */
export function defineComponent(definition: ComponentDefinition): ComponentDefinition {
  return Object.assign({ [DEFINITION]: true }, definition);
}

export function isDefinition(value: unknown): value is ComponentDefinition {
  return typeof value === "object" && value !== null && DEFINITION in value;
}

/** Whether a running appender can be kept: the definitions differ at most in threshold, filters, layout and targets. */
export function sameDefinition(a: AppenderDefinition, b: AppenderDefinition): boolean {
  // Not imported: an `import` of node:util runs all its lazy getters, and on Node 24 one of them loads node:net.
  return a.type.type === b.type.type && process.getBuiltinModule("node:util").isDeepStrictEqual(a.options, b.options);
}

export function createComponent(definition: ComponentDefinition): Layout | Filter | Evaluator {
  const options = createNested(definition.options, definition.type.options);
  return definition.kind === "filter"
    ? definition.type.create(options, { remote: definition.remote })
    : definition.type.create(options);
}

/** Options as `create` takes them: with each nested definition replaced by the component itself. */
export function createNested(options: Options, specs: AppenderType["options"] = {}): Options {
  const entries = Object.entries(options).map(([key, value]) => {
    const fields = specs[key]?.fields;
    if (isDefinition(value)) return [key, createComponent(value)];
    if (!fields) return [key, value];
    const nested = (item: Options) => createNested(item, fields);
    return [key, Array.isArray(value) ? value.map(nested) : nested(value as Options)];
  });
  return Object.fromEntries(entries);
}
