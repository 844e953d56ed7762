import type { OptionSpec, OptionSpecs } from "@logtiller/shared/options";
import { optionNamed } from "../../checker.ts";
import { type Path, suggest } from "../../problems.ts";
import { type ComponentKind, findType, isBuiltIn, typesOf } from "../../registry.ts";
import type { Element } from "./parse.ts";
import {
  checkAttributes,
  optionKey,
  readText,
  shortName,
  withoutAssembly,
  writtenValue,
  type XmlContext,
} from "./values.ts";

/** log4net's options that mean nothing in Node. They are skipped in silence, unless a type declares them. */
const MEANINGLESS = /^(name|securityContext|errorHandler|fix|onlyFixPartialEventData|connectionType|contentType)$/i;
const OWN_NAMESPACE = /^((log4net|logtiller)\.(Appender|Layout|Filter|Core)\.)?[^.]*$/i;

const REFERENCES: OptionSpec = { type: "list", aliases: ["appender-ref", "appender"] };
const FILTERS: OptionSpec = { type: "filter", aliases: ["filter"] };

const IF_UNKNOWN: Record<ComponentKind, string> = {
  appender: "The appender is left out",
  layout: "It is ignored",
  filter: "The filter is left out",
  evaluator: "It is ignored",
};

function typeOf<Kind extends ComponentKind>(kind: Kind, element: Element, { reader }: XmlContext) {
  const written = element.attributes.get("type") ?? (kind === "layout" ? "Pattern" : "");
  const full = withoutAssembly(reader.expand("type", written, element.offset));
  if (full === "") return reader.warn(element.offset, `<${element.name}> has no type. ${IF_UNKNOWN[kind]}.`);

  const type = findType(kind, full) ?? findType(kind, shortName(full));
  if (type && isBuiltIn(kind, type) && !OWN_NAMESPACE.test(full)) {
    reader.warn(element.offset, `"${full}" is not one of log4net's types. The built-in ${type.type} stands in for it.`);
  }
  if (type) return type;
  const names = typesOf(kind).map((known) => known.type);
  const advice = suggest(shortName(full).replace(new RegExp(`${kind}$`, "i"), ""), names);
  return reader.warn(element.offset, `There is no ${kind} type "${full}". ${IF_UNKNOWN[kind]}.${advice}`);
}

function readValue(element: Element, name: string, spec: OptionSpec, path: Path, context: XmlContext): unknown {
  if (spec.type === "layout" || spec.type === "filter" || spec.type === "evaluator") {
    // An empty <identity> or <category> is empty text, where an empty <layout> is the default pattern.
    const isEmpty = !writtenValue(element) && element.children.length === 0;
    if (spec.takesPattern && isEmpty && (element.attributes.has("value") || !element.attributes.has("type"))) return "";
    return readComponent(spec.type, element, path, context);
  }
  if (spec.fields) return readOptions(element, spec.fields, path, context);
  if (spec.type === "code") return context.reader.warn(element.offset, `Only code can supply "${name}".`);
  if (spec.type === "object") {
    return Object.fromEntries(element.children.map((child) => [optionKey(child), readText(child, "", context)]));
  }
  if (spec === REFERENCES) return readReference(element, context);
  const text = readText(element, name, context);
  return spec.type === "enum" && text?.startsWith("log4net.") ? shortName(text) : text;
}

/** The name in `<appender-ref ref="…"/>`, or that of an `<appender>` that is declared in its place. */
export function readReference(element: Element, { reader, appenderNames }: XmlContext): string | undefined {
  if (appenderNames.has(element)) return appenderNames.get(element);
  const name = element.attributes.get("ref") ?? writtenValue(element);
  if (name !== undefined) return reader.expand("ref", name, element.offset);
  return reader.warn(element.offset, `<${element.name}> names no appender. Write ref="…".`);
}

/** Turns child elements into options by their specs. A repeated element adds to a list, and otherwise the last wins. */
function readOptions(element: Element, specs: OptionSpecs, path: Path, context: XmlContext): Record<string, unknown> {
  const { reader } = context;
  const options: Record<string, unknown> = {};
  for (const child of element.children) {
    const key = optionKey(child);
    const name = optionNamed(key, specs);
    const spec = name === undefined ? undefined : specs[name];
    if (name === undefined || !spec) {
      if (!MEANINGLESS.test(key)) reader.warn(child.offset, unknownOption(key, element, specs));
      continue;
    }
    const list = spec.type === "list" || spec === FILTERS ? ((options[name] ?? []) as unknown[]) : undefined;
    const valuePath = list ? [...path, name, list.length] : [...path, name];
    const value = readValue(child, name, spec, valuePath, context);
    if (value === undefined) continue;
    reader.mark(valuePath, child.offset);
    list?.push(value);
    options[name] = list ?? value;
  }
  return options;
}

function unknownOption(key: string, owner: Element, specs: OptionSpecs): string {
  const names = Object.entries(specs)
    .filter(([, spec]) => spec.type !== "code")
    .map(([name, spec]) => (spec.type === "list" || spec === FILTERS ? (spec.aliases?.[0] ?? name) : name));
  const where = shortName(owner.attributes.get("type") ?? "") || `<${owner.name}>`;
  return `"${key}" is not an option of ${where}, and is ignored.${suggest(key, names)}`;
}

function readComponent(kind: Exclude<ComponentKind, "appender">, element: Element, path: Path, context: XmlContext) {
  const type = typeOf(kind, element, context);
  if (!type) return undefined;
  const specs = type.options ?? {};
  checkAttributes(element, ["type", "value", "name"], context.reader);
  const options = readOptions(element, specs, path, context);

  // <layout type="…PatternLayout" value="%m%n"/>
  const pattern = specs.conversionPattern && writtenValue(element);
  if (pattern) options.conversionPattern ??= context.reader.expand("conversionPattern", pattern, element.offset);
  if (/DynamicPattern/i.test(element.attributes.get("type") ?? "")) {
    for (const child of element.children) {
      const key = optionKey(child).toLowerCase();
      if (key === "header" || key === "footer") options[key] = readText(child, key, context, true);
    }
  }
  return { ...options, type: type.type };
}

/** An `<appender>` as a plain configuration; `undefined`, and a warning, if its type is unknown. */
export function readAppender(element: Element, path: Path, context: XmlContext): Record<string, unknown> | undefined {
  const type = typeOf("appender", element, context);
  if (!type) return undefined;
  checkAttributes(element, ["name", "type"], context.reader);
  const specs: OptionSpecs = {
    ...type.options,
    threshold: { type: "level" },
    filters: FILTERS,
    layout: { type: "layout" },
    ...(type.forwards && { appenders: REFERENCES }),
  };
  const options = readOptions(element, specs, path, context);
  // Every log4net appender accepts a layout, even one that writes no text.
  if (type.usesLayout === false) delete options.layout;
  return { ...options, type: type.type };
}
