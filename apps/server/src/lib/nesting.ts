/** Deeper than any real message, and shallow enough for every recursive parser and serialiser that follows. */
export const MAX_NESTING = 100;

export function isTooDeep(value: unknown, allowed = MAX_NESTING): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (allowed === 0) return true;
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    // Most values are numbers or texts, for which this spares a call.
    if (typeof item === "object" && isTooDeep(item, allowed - 1)) return true;
  }
  return false;
}
