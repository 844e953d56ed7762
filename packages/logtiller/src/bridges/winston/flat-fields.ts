// An entry's fields as text that takes no escaping, and so no pass over each value as JSON does. A field is the lengths of
// its key and value, then the two: `2,3:idabc`. A negative length marks a number, a boolean or null.
import type { JsonObject } from "@logtiller/shared/values";
import type { MutableObject } from "../../core/copier.ts";
import { isSimpleField } from "../../core/freeze.ts";
import { KeyCache } from "../../core/key-cache.ts";

const END = "|";
const LENGTHS = /(\d+),(-?\d+):/y;
const hasOwn = Object.prototype.hasOwnProperty;

/** All of a field that comes before its value, as it last was. */
const labels = new KeyCache(() => ({ length: 0, text: "" }));

/** @returns `undefined` unless it is a plain object of a few short, simple values. Never throws. */
export function writeFlatFields(fields: Record<string, unknown>): string | undefined {
  let text = "";
  let count = 0;
  try {
    if (fields.constructor !== Object) return undefined;
    for (const key in fields) {
      const value = fields[key];
      if (!isSimpleField(key, value, ++count) || !hasOwn.call(fields, key)) return undefined;
      const written = `${value}`;
      const length = typeof value === "string" ? written.length : -written.length;
      const label = labels.get(key);
      if (label.length !== length || label.text === "") {
        label.length = length;
        label.text = `${key.length},${length}:${key}`;
      }
      text = text + label.text + written;
    }
  } catch {
    // A getter threw.
    return undefined;
  }
  return text + END;
}

/** Reads the fields at the start of a text. `rest` is what follows them. */
export function readFlatFields(text: string): { fields: JsonObject; rest: string } {
  const fields: MutableObject = {};
  let at = 0;
  while (text[at] !== END) {
    LENGTHS.lastIndex = at;
    const [lengths, keyLength, length] = LENGTHS.exec(text) as RegExpExecArray;
    const keyStart = at + lengths.length;
    const start = keyStart + Number(keyLength);
    at = start + Math.abs(Number(length));
    const written = text.slice(start, at);
    fields[text.slice(keyStart, start)] = Number(length) < 0 ? JSON.parse(written) : written;
  }
  return { fields, rest: text.slice(at + 1) };
}
