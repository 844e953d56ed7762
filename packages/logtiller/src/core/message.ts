import { cutText, VALUE_LIMITS } from "./bounds.ts";
import { unreadable } from "./copier.ts";
import { freezeValue } from "./freeze.ts";
import { applyRenderer } from "./renderers.ts";

/** A logged value as a message: a renderer's text, else its own `toString`, else JSON. Never throws. */
export function renderMessage(message: unknown): string {
  if (typeof message === "string") return cutText(message, VALUE_LIMITS.characters);
  if (message === undefined || message === null) return "(null)";
  try {
    if (typeof message === "object") {
      const text = applyRenderer(message) ?? ownText(message);
      if (text !== undefined) return cutText(text, VALUE_LIMITS.characters);
    }
    const frozen = freezeValue(message);
    return typeof frozen === "string" ? frozen : JSON.stringify(frozen);
  } catch (cause) {
    return unreadable(cause);
  }
}

/** What its `toString` says, unless that is no more than "[object Object]", as it is for an object from another realm. */
function ownText(value: object): string | undefined {
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Date) return undefined;
  const describe: unknown = value.toString;
  if (typeof describe !== "function" || describe === Object.prototype.toString) return undefined;
  const text = String(value);
  return /^\[object \w+\]$/.test(text) ? undefined : text;
}
