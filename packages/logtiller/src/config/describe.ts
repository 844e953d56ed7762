import type { Level } from "@logtiller/shared/levels";
import { MASK, type OptionSpec, type OptionSpecs } from "@logtiller/shared/options";
import type { Options } from "../core/components.ts";
import { type AppenderDefinition, type ComponentDefinition, isDefinition } from "../core/definitions.ts";
import { freezeValue } from "../core/freeze.ts";
import type { ComponentConfiguration } from "./configuration.ts";

function describeValue(value: unknown, spec: OptionSpec): unknown {
  if (spec.secret) return MASK;
  if (isDefinition(value)) return describeComponent(value);
  if (spec.type === "level") return (value as Level).name;
  if (!spec.fields) return freezeValue(value);
  const nested = (item: Options) => describeOptions(item, spec.fields);
  return Array.isArray(value) ? value.map(nested) : nested(value as Options);
}

/** Checked options as a configuration would give them, with secrets masked and without what only code can supply. */
export function describeOptions(options: Options, specs: OptionSpecs = {}): Record<string, unknown> {
  const described: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(specs)) {
    if (options[name] !== undefined && spec.type !== "code") described[name] = describeValue(options[name], spec);
  }
  return described;
}

export function describeComponent({ type, options }: ComponentDefinition): ComponentConfiguration {
  return { type: type.type, ...describeOptions(options, type.options) };
}

export interface AppenderDescription {
  type: string;
  options: Record<string, unknown>;
  threshold?: string;
  filters: ComponentConfiguration[];
  layout?: ComponentConfiguration;
  appenders?: string[];
}

export function describeAppender(definition: AppenderDefinition): AppenderDescription {
  const { type, options, threshold, filters, layout, appenders } = definition;
  return {
    type: type.type,
    options: describeOptions(options, type.options),
    threshold: threshold?.name,
    filters: filters.map(describeComponent),
    layout: layout && describeComponent(layout),
    appenders: type.forwards ? [...appenders] : undefined,
  };
}
