import type { EffectiveConfiguration, LoggerEntry, Values } from "./effective.ts";

/** log4net's own types, which get their full names so that log4net can load the file too. */
const LOG4NET = {
  Appender:
    /^(?:AdoNet|AnsiColorTerminal|AspNetTrace|BufferingForwarding|(?:Managed)?ColoredConsole|Console|Debug|EventLog|(?:Rolling)?File|Forwarding|(?:Local|Remote)Syslog|Memory|NetSend|OutputDebugString|Remoting|Smtp(?:PickupDir)?|Telnet|Trace|Udp)$/,
  Layout: /^(?:Pattern|Simple|Exception|Xml|Raw(?:TimeStamp|UtcTimeStamp|Property))$/,
  Filter: /^(?:DenyAll|LevelMatch|LevelRange|LoggerMatch|StringMatch|Property|Mdc|Ndc)$/,
  Evaluator: /^(?:Level|Exception|Time)$/,
};
type Kind = keyof typeof LOG4NET;

/** log4net adds to a list through one element for each entry. */
const ENTRY_NAMES = new Map([
  ["filters", "filter"],
  ["mappings", "mapping"],
  ["parameters", "parameter"],
  ["converters", "converter"],
]);
const LOCKING_MODELS = /^(?:Exclusive|Minimal|InterProcess|No)Lock$/;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function typeName(kind: Kind, type: string): string {
  if (kind === "Layout" && type === "XmlSchemaLog4j") return "log4net.Layout.XmlLayoutSchemaLog4j";
  return LOG4NET[kind].test(type) ? `log4net.${kind === "Evaluator" ? "Core" : kind}.${type}${kind}` : type;
}

/** Line breaks and tabs are references, because a reader turns those in an attribute into spaces. */
const escaped = (text: string) =>
  text.replace(/[&<>"\p{Cc}]/gu, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);

function element(name: string, attributes: Values, children: readonly string[] = []): string[] {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const opening = `<${name}${given.map(([key, value]) => ` ${key}="${escaped(String(value))}"`).join("")}`;
  return children.length === 0
    ? [`${opening} />`]
    : [`${opening}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}

const references = (names: readonly string[] = []) => names.flatMap((ref) => element("appender-ref", { ref }));

function option(name: string, value: unknown): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => option(ENTRY_NAMES.get(name) ?? name, item));
  const [tag, naming] = /^[A-Za-z_][\w.-]*$/.test(name) ? [name, {}] : ["param", { name }];
  if (name === "lockingModel" && LOCKING_MODELS.test(String(value))) {
    return element(tag, { type: `log4net.Appender.FileAppender+${value}` });
  }
  if (typeof value !== "object") return element(tag, { ...naming, value });

  const { type, ...rest } = value as Values;
  const kind = (["Layout", "Filter", "Evaluator"] as const).find((each) => new RegExp(each, "i").test(name));
  // Only a component's `type` names a class. A converter's is an option like any other.
  if (typeof type !== "string" || name === "converter") return element(tag, naming, options(value as Values));
  return element(tag, { ...naming, type: typeName(kind ?? "Layout", type) }, options(rest));
}

function options(values: Values): string[] {
  return Object.entries(values).flatMap(([name, value]) => option(name, value));
}

const loggerBody = ({ level, appenders }: LoggerEntry) => [...option("level", level), ...references(appenders)];

export function toXml({ levels = {}, threshold, appenders, root, loggers }: EffectiveConfiguration): string {
  const body = [
    ...Object.entries(levels).flatMap(([name, value]) => element("level", {}, options({ name, value }))),
    ...Object.entries(appenders).flatMap(([name, { type, appenders: targets, ...rest }]) =>
      element("appender", { name, type: typeName("Appender", type) }, [
        ...options(rest),
        ...references(targets as string[] | undefined),
      ]),
    ),
    ...element("root", {}, loggerBody(root)),
    ...Object.entries(loggers).flatMap(([name, entry]) =>
      element("logger", { name, additivity: entry.additivity }, loggerBody(entry)),
    ),
  ];
  return ['<?xml version="1.0" encoding="utf-8"?>', ...element("log4net", { threshold }, body), ""].join("\n");
}
