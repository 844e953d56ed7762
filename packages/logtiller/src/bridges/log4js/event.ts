import { format, inspect } from "node:util";
import type { JsonObject } from "@logtiller/shared/values";
import type { SourceEvent } from "../../agent/source.ts";
import { isError } from "../../core/copier.ts";
import { freezeError, freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { placeholdersIn, templateOfFormat } from "../common/template.ts";
import type { LoggingEvent } from "./internals.ts";

/** Whether an object holds no instance that chooses how it is shown, and so might hide a field. */
function showsAll(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null || depth > 2) return true;
  return !(inspect.custom in value) && Object.values(value).every((item) => showsAll(item, depth + 1));
}

function isFields(value: unknown): value is object {
  return (
    typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype && showsAll(value)
  );
}

/**
 * Plain objects after the message become properties, which the agent can redact by key and the console can query. One
 * whose fields would replace others stays in the message, and so do objects that are all that was logged.
 */
export function readEvent(
  event: LoggingEvent,
  context: JsonObject,
): Pick<SourceEvent, "message" | "template" | "properties" | "error"> {
  const [first] = event.data;
  const consumed = typeof first === "string" ? 1 + placeholdersIn(first) : 0;
  const words = event.data.slice(0, consumed);
  const thrown = event.data.find(isError);
  let taken = Object.keys(event.context ?? {});
  let properties = taken.length > 0 ? freezeProperties(event.context, context) : context;
  for (const value of event.data.slice(consumed)) {
    if (isFields(value) && !taken.some((key) => Object.hasOwn(value, key))) {
      properties = freezeProperties(value, properties);
      taken = taken.concat(Object.keys(value));
    } else if (value !== thrown) words.push(value);
  }
  if (words.length === 0 && !thrown) words.push(...event.data);
  const error = thrown && freezeError(thrown);
  const message = words.length > 0 ? renderMessage(format(...words)) : (error?.message ?? "");
  return { message, template: templateOfFormat(words), properties, error };
}
