import type { JsonValue } from "@logtiller/shared/values";
import { formatNumber } from "./number.ts";

export const NULL_TEXT = "(null)";

export const booleanText = (value: boolean): string => (value ? "True" : "False");

/** A property's value as layouts show it and filters match it. Objects and arrays are JSON. */
export function valueText(value: JsonValue | undefined): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "boolean") return booleanText(value);
  return value === null || value === undefined ? NULL_TEXT : JSON.stringify(value);
}
