import { lineage } from "@logtiller/shared/logger-names";
import type { CheckReport } from "../../../../../packages/logtiller/src/config/file/check.ts";

const WIDEST_COLUMN = 60;

/** A file's text must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function loggerLines({ loggers, threshold }: CheckReport): string[] {
  const configured = new Set(loggers.map(({ name }) => name));
  const rows = loggers.map((logger) => {
    const depth = lineage(logger.name).filter((name) => configured.has(name)).length;
    const inherited = logger.configuredLevel === null && logger.name !== null;
    return {
      name: "  ".repeat(depth) + (logger.name === null ? "(root)" : logger.name || '""'),
      level: logger.effectiveLevel + (inherited ? " (inherited)" : ""),
      route: (logger.effectiveAppenders.join(", ") || "nowhere") + (logger.additivity ? "" : " (not additive)"),
    };
  });
  const width = (column: "name" | "level") =>
    rows.reduce((widest, row) => Math.min(Math.max(widest, row[column].length), WIDEST_COLUMN), 0);
  const [names, levels] = [width("name"), width("level")];
  return [
    threshold === "ALL" ? "Loggers" : `Loggers (nothing below ${threshold} is enabled)`,
    ...rows.map(({ name, level, route }) => `${name.padEnd(names)}  ${level.padEnd(levels)}  -> ${route}`),
  ];
}

function describe(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const { type, ...options } = value as Record<string, unknown>;
  const pairs = Object.entries(options).map(([key, option]) => `${key}=${describe(option)}`);
  return typeof type === "string" ? [type, ...pairs].join(" ") : `{${pairs.join(" ")}}`;
}

function appenderLines({ appenders }: CheckReport): string[] {
  const lines = appenders.flatMap(({ name, type, used, options, threshold, filters, layout, appenders: targets }) => [
    `  ${name}: ${type}${used ? "" : " (no logger uses it, so it is not opened)"}`,
    ...Object.entries({ threshold, ...options, filter: filters, layout, "forwards to": targets }).flatMap(
      ([key, value]) => [value ?? []].flat().map((item) => `    ${key}: ${describe(item)}`),
    ),
  ]);
  return ["Appenders", ...(lines.length > 0 ? lines : ["  none"])];
}

function warningLines({ warnings }: CheckReport): string[] {
  if (warnings.length === 0) return ["No warnings."];
  return [
    `Warnings in ${warnings[0]?.file}`,
    ...warnings.map(({ line, message, severe }) => `${severe ? "!" : " "} line ${line}: ${message}`),
  ];
}

/** The warnings come last, where a long report leaves them in view. */
export function reportText(report: CheckReport): string {
  return [...loggerLines(report), "", ...appenderLines(report), "", ...warningLines(report)].map(printable).join("\n");
}
