import type { Admission } from "@logtiller/shared/rules/gate";
import type { JsonObject } from "@logtiller/shared/values";
import type { LineParser, SourceHost, SourceLine } from "../../agent/source.ts";
import { isError } from "../../core/copier.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { parseRecord } from "../common/json-lines.ts";
import { readEntry } from "./entry.ts";
import { type Info, MESSAGE } from "./internals.ts";

/** An entry as plain data: its finished line, and its fields unless the line has them all. */
type Snapshot = [line: string | null, fields?: JsonObject];

const hasItsFields = (line: unknown): line is string =>
  typeof line === "string" && line.startsWith("{") && line.includes('"message":');

function snapshotOf(info: Info): Snapshot {
  const line = info[MESSAGE];
  return hasItsFields(line) ? [line] : [typeof line === "string" ? line : null, freezeProperties(info)];
}

const entryOf = ([line, fields]: Snapshot): Info => ({
  ...(fields ?? parseRecord(line ?? "")),
  [MESSAGE]: line ?? undefined,
});

const parseLine: LineParser = (line, context) => readEntry(entryOf([line]), [], context);

const parseSnapshots: LineParser = (text, context) => {
  const [info, ...views] = (JSON.parse(text) as Snapshot[]).map(entryOf);
  return readEntry(info as Info, views, context);
};

/** An error, or a message that is not text, would not read the same from a snapshot. */
const isPlain = (info: Info) => (typeof info.message === "string" || info.message === undefined) && !isError(info);

/** Hands the agent an entry and its views, leaving the work of `readEntry` to whoever first reads the event. */
export function recordEntry(
  host: SourceHost,
  { time, level, logger, template, context }: Omit<SourceLine, "text" | "parse">,
  info: Info,
  views: readonly Info[],
  admission: Admission,
): void {
  const line = info[MESSAGE];
  if (!isPlain(info) || !views.every(isPlain)) {
    host.record({ time, level, logger, template, ...readEntry(info, views, context) }, admission);
  } else if (views.length === 0 && hasItsFields(line)) {
    host.recordLine({ time, level, logger, template, text: line, context, parse: parseLine }, admission);
  } else {
    const text = JSON.stringify([snapshotOf(info), ...views.map(snapshotOf)]);
    host.recordLine({ time, level, logger, template, text, context, parse: parseSnapshots }, admission);
  }
}
