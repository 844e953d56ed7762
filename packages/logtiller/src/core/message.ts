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
      const text = applyRenderer(message) ?? (describesItself(message) ? String(message) : undefined);
      if (text !== undefined) return cutText(text, VALUE_LIMITS.characters);
    }
    const frozen = freezeValue(message);
    return typeof frozen === "string" ? frozen : JSON.stringify(frozen);
  } catch (cause) {
    return unreadable(cause);
  }
}

function describesItself(value: object): boolean {
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Date) return false;
  const describe: unknown = value.toString;
  return typeof describe === "function" && describe !== Object.prototype.toString;
}
