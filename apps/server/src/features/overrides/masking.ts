import { MASK, type OptionSpecs } from "@logtiller/shared/options";
import type { Component } from "@logtiller/shared/protocol/common";

/** Options that every appender has, and that hold nothing secret. */
const COMMON = new Set(["type", "threshold", "layout", "filters", "evaluator", "appenders"]);
const NESTED_COMPONENTS = new Set(["layout", "filter", "evaluator"]);
const URL_CREDENTIALS = /(?<=:\/\/)[^\s/@]+(?=@)/g;

function maskOptions(options: object, specs: OptionSpecs, open: ReadonlySet<string> = new Set()): object {
  const entries = Object.entries(options).map(([name, value]) => {
    const spec = Object.hasOwn(specs, name) ? specs[name] : undefined;
    if (open.has(name)) return [name, value];
    if (!spec || spec.secret) return [name, MASK];
    return [name, NESTED_COMPONENTS.has(spec.type) ? value : maskValue(value, spec.fields)];
  });
  return Object.fromEntries(entries);
}

function maskValue(value: unknown, fields: OptionSpecs | undefined): unknown {
  if (typeof value === "string") return value.replace(URL_CREDENTIALS, MASK);
  if (Array.isArray(value)) return value.map((item) => maskValue(item, fields));
  if (typeof value !== "object" || value === null) return value;
  return maskOptions(value, fields ?? {});
}

/**
 * A created appender as the API and the audit trail show it. An option is shown only if an agent has described it as
 * no secret, so a misspelt password is masked too, and so is everything when no agent could be asked.
 */
export function maskAppender(config: Component, specs: OptionSpecs = {}): Component {
  return maskOptions(config, specs, COMMON) as Component;
}
