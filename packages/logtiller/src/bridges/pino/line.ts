import type { JsonValue } from "@logtiller/shared/values";
import type { LineParser } from "../../agent/source.ts";
import { put } from "../../core/copier.ts";
import { freezeValue } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { errorFrom, parseRecord } from "../common/json-lines.ts";

/** The event and its instance already say these. */
const IMPLIED = ["level", "time", "pid", "hostname"];

/** Reads a line as pino wrote it, so after its serializers, `redact` and `hooks.streamWrite`. The agent bounds it. */
export function pinoLineParser(messageKey: string, errorKey: string): LineParser {
  const leftOut = new Set([...IMPLIED, messageKey]);
  return (line, context) => {
    const parsed = parseRecord(line);
    if (!parsed) return { message: renderMessage(line.trimEnd()), properties: context };
    const error = parsed[errorKey] === undefined ? undefined : errorFrom(freezeValue(parsed[errorKey]));
    const properties: Record<string, JsonValue> = { ...context };
    for (const key in parsed) {
      if (!leftOut.has(key) && !(error && key === errorKey)) put(properties, key, parsed[key] as JsonValue);
    }
    return { message: renderMessage(parsed[messageKey] ?? ""), properties, error };
  };
}
