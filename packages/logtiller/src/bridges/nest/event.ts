import { stripVTControlCharacters } from "node:util";
import type { ErrorInfo, JsonObject } from "@logtiller/shared/values";
import type { SourceEvent } from "../../agent/source.ts";
import { isError } from "../../core/copier.ts";
import { freezeError, freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { errorFrom } from "../common/json-lines.ts";
import type { ConsoleLogger, SortedArguments } from "./internals.ts";

const isClass = (value: unknown) => Function.prototype.toString.call(value).startsWith("class ");

/** Nest calls a message that is a function. This lets the bridge see the result without calling it again. */
export function calledOnce(value: unknown): unknown {
  if (typeof value !== "function" || isClass(value)) return value;
  let result: [unknown] | undefined;
  return () => {
    result ??= [value()];
    return result[0];
  };
}

function resolved(value: unknown): unknown {
  if (typeof value !== "function") return value;
  return isClass(value) ? value.name : resolved(value());
}

/** One event for a call, though Nest prints each of its messages on a line of its own. */
export function readCall(
  logger: ConsoleLogger,
  { messages, stack, params }: SortedArguments,
  context: JsonObject,
): Pick<SourceEvent, "message" | "properties" | "error"> {
  const redacted = (value: unknown) => (logger.redactor && logger.redact ? logger.redact(value) : value);
  const values = messages.map((each) => redacted(resolved(each))).filter((each) => each !== undefined);
  const thrown = values.find(isError);
  const words = values.map((value) => (value === thrown ? thrown?.message : value));
  const message = stripVTControlCharacters(renderMessage(words.map(renderMessage).join(" ")));
  let error: ErrorInfo | undefined = thrown && freezeError(thrown);
  if (!error && typeof stack === "string")
    error = errorFrom({ message: /^\w+: (.*)/.exec(stack)?.[1] ?? message, stack });
  return { message, properties: freezeProperties(params && redacted(params), context), error };
}
