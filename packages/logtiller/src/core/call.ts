import type { Level } from "@logtiller/shared/levels";
import type { ErrorInfo } from "@logtiller/shared/values";
import { formatComposite } from "../format/composite.ts";
import { currentContext } from "./context.ts";
import { isError } from "./copier.ts";
import type { CallerLocation, LogEvent } from "./event.ts";
import { freezeError, freezeProperties } from "./freeze.ts";
import { renderMessage } from "./message.ts";

/** The event that a log call's arguments stand for. `values` are those of a `…Format` call. */
export function eventOfCall(
  level: Level,
  logger: string,
  location: CallerLocation | undefined,
  message: unknown,
  second: unknown,
  third: unknown,
  values: unknown[] | undefined,
): LogEvent {
  let error: ErrorInfo | undefined;
  let own = second;
  if (third !== undefined && isError(third) && !isError(second)) error = freezeError(third);
  else if (third !== undefined || (second !== undefined && isError(second))) {
    if (second !== undefined && second !== null) error = freezeError(second);
    own = third;
  }
  let text: string;
  if (values !== undefined) text = renderMessage(formatComposite(message as string, values));
  else if (typeof message === "string" || error !== undefined || !isError(message)) text = renderMessage(message);
  else {
    error = freezeError(message);
    text = error.message || error.name;
  }
  const properties = freezeProperties(own, currentContext());
  return { time: Date.now(), level, logger, message: text, properties, error, location };
}
