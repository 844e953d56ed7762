import type { Admission } from "@logtiller/shared/rules/gate";
import type { JsonObject } from "@logtiller/shared/values";
import type { LineParser, SourceHost, SourceLine } from "../../agent/source.ts";
import { isError } from "../../core/copier.ts";
import { freezeProperties, NO_PROPERTIES } from "../../core/freeze.ts";
import { parseRecord } from "../common/json-lines.ts";
import { readEntry } from "./entry.ts";
import { readFlatFields, writeFlatFields } from "./flat-fields.ts";
import { type Info, MESSAGE } from "./internals.ts";

/** An entry as plain data: the length of its finished line, and its fields unless the line has them all. */
type Snapshot = [length: number | null, fields?: JsonObject];

const hasItsFields = (line: unknown): line is string =>
  typeof line === "string" && line.startsWith("{") && line.includes('"message":');

const lineOf = ({ [MESSAGE]: line }: Info) => (typeof line === "string" ? line : undefined);

function snapshotOf(info: Info): Snapshot {
  const line = lineOf(info);
  const length = line?.length ?? null;
  return hasItsFields(line) ? [length] : [length, freezeProperties(info)];
}

const entryOf = (line: string | undefined, fields = parseRecord(line ?? "")): Info => ({ ...fields, [MESSAGE]: line });

const parseLine: LineParser = (line, context) => readEntry(entryOf(line), [], context);

/** The usual entry that is not JSON: simple fields, and one line. */
const parseFieldsAndLine: LineParser = (text, context) => {
  const { fields, rest } = readFlatFields(text);
  return readEntry(entryOf(rest, fields), [], context);
};

/** The text is the entries' lines, one after another. The keys are short because every event has them. */
const parseSnapshots: LineParser = (text, { c: context = NO_PROPERTIES, s: snapshots }) => {
  let end = 0;
  const [info, ...views] = (snapshots as Snapshot[]).map(([length, fields]) => {
    end += length ?? 0;
    return entryOf(length === null ? undefined : text.slice(end - length, end), fields);
  });
  return readEntry(info as Info, views, context as JsonObject);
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
  if (!isPlain(info) || !views.every(isPlain)) {
    host.record({ time, level, logger, template, ...readEntry(info, views, context) }, admission);
    return;
  }
  let text = lineOf(info) ?? "";
  if (views.length === 0 && hasItsFields(text)) {
    host.recordLine({ time, level, logger, template, text, context, parse: parseLine }, admission);
    return;
  }
  const fields = views.length === 0 && text !== "" ? writeFlatFields(info) : undefined;
  if (fields !== undefined) {
    text = fields + text;
    host.recordLine({ time, level, logger, template, text, context, parse: parseFieldsAndLine }, admission);
    return;
  }
  const snapshots = [snapshotOf(info)];
  for (const view of views) {
    snapshots.push(snapshotOf(view));
    text += lineOf(view) ?? "";
  }
  const packed = { c: context === NO_PROPERTIES ? undefined : context, s: snapshots } as JsonObject;
  host.recordLine({ time, level, logger, template, text, context: packed, parse: parseSnapshots }, admission);
}
