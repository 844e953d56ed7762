import type { ApiEvent } from "@logtiller/shared/api/events";
import { CSV_START, csvRecord } from "@logtiller/shared/csv";
import { errorText } from "@logtiller/shared/values";
import { cleanText, oneLine } from "../../../lib/clean-text.ts";
import { formatTimestamp, type Zone } from "./time.ts";

export const EXPORT_FORMATS = {
  text: { label: "text", extension: "log", mediaType: "text/plain" },
  jsonl: { label: "JSON lines", extension: "jsonl", mediaType: "application/x-ndjson" },
  csv: { label: "CSV", extension: "csv", mediaType: "text/csv" },
} as const;
export type ExportFormat = keyof typeof EXPORT_FORMATS;

const CSV_COLUMNS = ["time", "level", "service", "instance", "logger", "message", "properties", "error"];

export function exportEvents(events: readonly ApiEvent[], format: ExportFormat, zone: Zone): string {
  if (format === "csv") {
    const records = [CSV_COLUMNS, ...events.map((event) => csvCells(event, zone))];
    return CSV_START + records.map((cells) => csvRecord(cells.map((cell) => cleanText(cell)))).join("");
  }
  const write = format === "text" ? eventAsText : eventAsJson;
  return events.map((event) => `${write(event, zone)}\n`).join("");
}

/** Lines after the first are indented, so that no message can pose as another event. */
export function eventAsText(event: ApiEvent, zone: Zone): string {
  const source = oneLine(`[${event.service} ${event.instance}] ${event.logger ?? "root"}`);
  const head = `${timeOf(event, zone)} ${oneLine(event.level).padEnd(5)} ${source}`;
  const parts = [cleanText(event.message), propertiesText(event), event.truncated ? "[truncated]" : ""];
  const error = event.error ? `\n${cleanText(errorText(event.error))}` : "";
  return `${head} - ${parts.filter(Boolean).join(" ")}${error}`.replaceAll("\n", "\n    ");
}

/** Exactly what was logged: JSON's own escapes keep control characters harmless. */
export function eventAsJson(event: ApiEvent, zone: Zone, indent?: number): string {
  return JSON.stringify({ ...event, time: timeOf(event, zone) }, null, indent);
}

function timeOf(event: ApiEvent, zone: Zone): string {
  return formatTimestamp(Date.parse(event.time), zone);
}

function propertiesText({ properties }: ApiEvent): string {
  return Object.keys(properties).length > 0 ? cleanText(JSON.stringify(properties)) : "";
}

function csvCells(event: ApiEvent, zone: Zone): string[] {
  const { level, service, instance, logger, message, error } = event;
  const errorCell = error ? errorText(error) : "";
  return [timeOf(event, zone), level, service, instance, logger ?? "", message, propertiesText(event), errorCell];
}
