import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { JsonObject, JsonValue } from "@logtiller/shared/values";
import type { DeferredEvent } from "../../agent/source.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { errorFrom, parseRecord } from "../common/json-lines.ts";

export interface LineKeys {
  readonly message: string;
  readonly error: string;
}

/** The event and its instance already say these. */
const IMPLIED = ["level", "time", "pid", "hostname"];

/**
 * A line as pino wrote it, so after its serializers, `redact` and `hooks.streamWrite`. Text cannot change, so the event
 * is frozen at no cost, and it is parsed only if somebody looks.
 */
export class PinoLine implements DeferredEvent {
  readonly time = Date.now();

  constructor(
    readonly level: Level,
    readonly logger: LoggerName,
    private readonly line: string,
    private readonly context: JsonObject,
    private readonly keys: LineKeys,
  ) {}

  get bytes(): number {
    return 2 * this.line.length;
  }

  read(): ReturnType<DeferredEvent["read"]> {
    const parsed = parseRecord(this.line);
    if (!parsed) return { message: renderMessage(this.line.trimEnd()), properties: this.context };
    const message = parsed[this.keys.message] ?? "";
    const rest: Record<string, JsonValue> = parsed;
    for (const key of [...IMPLIED, this.keys.message]) delete rest[key];
    const fields: Record<string, JsonValue> = { ...freezeProperties(rest) };
    const error = errorFrom(fields[this.keys.error]);
    if (error) delete fields[this.keys.error];
    return { message: renderMessage(message), properties: { ...this.context, ...fields }, error };
  }
}
