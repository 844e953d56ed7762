import type { ApiEvent } from "@logtiller/shared/api/events";
import { errorText, type JsonValue } from "@logtiller/shared/values";
import { ROOT_LABEL } from "./arguments.ts";
import { clean, levelStyle, type Paint } from "./terminal.ts";

/** ISO 8601 in the local zone, with its offset. */
function localTime(iso: string): string {
  const time = new Date(iso);
  const offset = -time.getTimezoneOffset();
  if (offset === 0) return iso;
  const shifted = new Date(time.getTime() + offset * 60_000).toISOString().slice(0, -1);
  return `${shifted}${offset > 0 ? "+" : "-"}${new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16)}`;
}

/** Later lines are indented, so that logged text cannot pass for another event. */
function block(text: string): string {
  return text.trimEnd().split(/\r?\n/).map(clean).join("\n    ");
}

function valueText(value: JsonValue): string {
  return typeof value === "string" && /^[^\s"]+$/.test(value) ? value : JSON.stringify(value);
}

export function eventLine(event: ApiEvent, paint: Paint, { withService }: { withService: boolean }): string {
  const parts = [
    paint("dim", localTime(event.time)),
    paint(levelStyle(event.levelValue), clean(event.level).padEnd(5)),
    paint("dim", clean(withService ? `[${event.service} ${event.instance}]` : `[${event.instance}]`)),
    paint("magenta", clean(event.logger ?? ROOT_LABEL)),
    block(event.message),
  ];
  for (const [key, value] of Object.entries(event.properties)) {
    parts.push(paint("dim", `${clean(key)}=`) + clean(valueText(value)));
  }
  if (event.truncated) parts.push(paint("yellow", "(truncated)"));
  return parts.join(" ") + (event.error ? `\n    ${paint("red", block(errorText(event.error)))}` : "");
}
