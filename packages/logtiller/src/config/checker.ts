import type { Level } from "@logtiller/shared/levels";
import type { OptionSpec, OptionSpecs } from "@logtiller/shared/options";
import type { Options } from "../core/components.ts";
import { type AppenderDefinition, type ComponentDefinition, defineComponent } from "../core/definitions.ts";
import { knownLevels, lookUpLevel } from "../core/levels.ts";
import { isRecord } from "../core/records.ts";
import { defaultLayout } from "../layouts/default.ts";
import { enumValueOf } from "./enum-numbers.ts";
import { type Path, type Problem, suggest } from "./problems.ts";
import { type ComponentKind, findType, typesOf } from "./registry.ts";

const SIZE_UNITS: Record<string, number> = { "": 1, B: 1, KB: 1024, MB: 1024 ** 2, GB: 1024 ** 3 };

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 100));
  return Array.isArray(value) ? "a list" : isRecord(value) ? "an object" : String(value);
}

/**
 * Checks configuration values against option specs, taking text for numbers and booleans as files have them. It notes
 * each problem, leaves that value out and goes on, so that the caller decides whether a problem is fatal.
 */
export class Checker {
  readonly problems: Problem[] = [];
  readonly #remote: boolean;

  /** `remote`: the values come from the console. */
  constructor(remote = false) {
    this.#remote = remote;
  }

  note(path: Path, message: string): undefined {
    this.problems.push({ path, message });
    return undefined;
  }

  level(value: unknown, path: Path): Level | undefined {
    const level = typeof value === "string" ? lookUpLevel(value.trim()) : undefined;
    const names = knownLevels().map(({ name }) => name);
    return level ?? this.note(path, `${show(value)} is not a level.${suggest(String(value), names)}`);
  }

  /** `undefined` if a required option is missing or unusable. */
  options(given: Record<string, unknown>, specs: OptionSpecs, path: Path): Options | undefined {
    const options: Record<string, unknown> = {};
    const names = Object.keys(specs);
    const refused = new Set<string>();
    for (const [key, value] of Object.entries(given)) {
      const name = optionNamed(key, specs);
      const spec = name === undefined ? undefined : specs[name];
      if (name === undefined || !spec) this.note([...path, key], `"${key}" is not an option.${suggest(key, names)}`);
      else if (value !== undefined && value !== null) {
        const checked = this.#value(value, spec, [...path, key]);
        if (checked === undefined) refused.add(name);
        else options[name] = checked;
      }
    }
    let complete = true;
    for (const [name, spec] of Object.entries(specs)) {
      if (options[name] !== undefined) continue;
      if (spec.default !== undefined) options[name] = this.#value(spec.default, spec, [...path, name]);
      else if (spec.required) {
        complete = false;
        if (!refused.has(name)) this.note(path, `The option "${name}" is required.`);
      }
    }
    return complete ? options : undefined;
  }

  component(kind: Exclude<ComponentKind, "appender">, value: unknown, path: Path): ComponentDefinition | undefined {
    const found = this.#typed(kind, value, path);
    const options = found && this.options(found.rest, found.type.options ?? {}, path);
    return options && defineComponent({ kind, type: found.type, options, remote: this.#remote } as ComponentDefinition);
  }

  filters(value: unknown, path: Path): ComponentDefinition[] {
    return this.#list(value, path, (item, itemPath) => this.component("filter", item, itemPath));
  }

  appender(value: unknown, path: Path): AppenderDefinition | undefined {
    const found = this.#typed("appender", value, path);
    if (!found) return undefined;
    const { type, rest } = found;
    const specs: OptionSpecs = {
      ...type.options,
      threshold: { type: "level" },
      filters: { type: "code" },
      ...(type.usesLayout !== false && { layout: { type: "layout" } }),
      ...(type.forwards && { appenders: { type: "list" } }),
    };
    const checked = this.options(rest, specs, path);
    if (!checked) return undefined;
    const { threshold, filters = [], layout, appenders = [], ...options } = checked;
    return {
      type,
      options,
      threshold: threshold as Level | undefined,
      filters: this.filters(filters, [...path, "filters"]),
      layout: layout as ComponentDefinition | undefined,
      defaultLayout,
      appenders: [...new Set(appenders as string[])],
    };
  }

  #typed<Kind extends ComponentKind>(kind: Kind, value: unknown, path: Path) {
    if (!isRecord(value) || typeof value.type !== "string") {
      return this.note(path, `Expected an object with the ${kind}'s "type", not ${show(value)}.`);
    }
    const { type: name, ...rest } = value;
    const type = findType(kind, name);
    if (type) return { type, rest };
    const names = typesOf(kind).map((known) => known.type);
    const bare = name.replace(new RegExp(`${kind}$`, "i"), "");
    return this.note([...path, "type"], `There is no ${kind} type ${show(name)}.${suggest(bare, names)}`);
  }

  /** A single value counts as a list of one. */
  #list<Item>(value: unknown, path: Path, check: (item: unknown, path: Path) => Item | undefined): Item[] {
    const checked = Array.isArray(value)
      ? value.map((item, index) => check(item, [...path, index]))
      : [check(value, path)];
    return checked.filter((item) => item !== undefined);
  }

  #value(value: unknown, spec: OptionSpec, path: Path): unknown {
    const shown = spec.secret ? "The value" : show(value);
    const text = typeof value === "string" ? value.trim() : undefined;
    switch (spec.type) {
      case "string":
        return typeof value === "string" || typeof value === "number"
          ? String(value)
          : this.note(path, `${shown} is not text.`);
      case "boolean":
        if (typeof value === "boolean") return value;
        return /^(true|false)$/i.test(text ?? "")
          ? text?.length === 4
          : this.note(path, `${shown} is not true or false.`);
      case "integer":
        return this.#integer(
          /^[+-]?\d+$/.test(text ?? "") ? Number(text) : value,
          spec,
          path,
          `${shown} is not a whole number.`,
        );
      case "size": {
        const [, amount, unit = ""] = /^(\d+(?:\.\d+)?)\s*([KMG]?B)?$/i.exec(text ?? "") ?? [];
        const bytes = amount ? Math.round(Number(amount) * (SIZE_UNITS[unit.toUpperCase()] ?? 1)) : value;
        return this.#integer(
          bytes,
          { min: 0, ...spec },
          path,
          `${shown} is not a size, such as 4096, "500KB" or "10MB".`,
        );
      }
      case "enum": {
        const { values = [] } = spec;
        const choice = values.find((candidate) => candidate.toLowerCase() === text?.toLowerCase());
        return (
          choice ??
          enumValueOf(String(path.at(-1)), value, values) ??
          this.note(path, `${shown} is not one of ${values.join(", ")}.`)
        );
      }
      case "level":
        return this.level(value, path);
      case "object":
        if (!isRecord(value)) return this.note(path, `${shown} is not an object.`);
        return spec.fields ? this.options(value, spec.fields, path) : value;
      case "list":
        return this.#list(value, path, (item, at) =>
          this.#value(item, { ...spec, type: spec.fields ? "object" : "string" }, at),
        );
      case "code":
        return value;
      default:
        if (spec.takesPattern && text !== undefined)
          return this.component("layout", { type: "Pattern", conversionPattern: value }, path);
        return this.component(spec.type, value, path);
    }
  }

  #integer(value: unknown, { min, max }: OptionSpec, path: Path, complaint: string): number | undefined {
    if (typeof value !== "number" || !Number.isSafeInteger(value)) return this.note(path, complaint);
    if (min !== undefined && value < min) return this.note(path, `${value} is less than ${min}.`);
    if (max !== undefined && value > max) return this.note(path, `${value} is more than ${max}.`);
    return value;
  }
}

/** The option that `key` stands for, by its name or an alias, in any letter case. */
export function optionNamed(key: string, specs: OptionSpecs): string | undefined {
  const wanted = key.toLowerCase();
  return Object.keys(specs).find((name) =>
    [name, ...(specs[name]?.aliases ?? [])].some((n) => n.toLowerCase() === wanted),
  );
}
