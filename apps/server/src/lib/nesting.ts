/** Deeper than any real message, and shallow enough for every recursive parser and serialiser that follows. */
export const MAX_NESTING = 100;

export function isTooDeep(value: unknown, allowed = MAX_NESTING): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (allowed === 0) return true;
  if (Array.isArray(value)) return value.some((item) => isTooDeep(item, allowed - 1));
  for (const key in value) {
    if (isTooDeep((value as Record<string, unknown>)[key], allowed - 1)) return true;
  }
  return false;
}
