export const CLIENT_OPTIONS = {
  errorFormat: "minimal",
  transactionOptions: { maxWait: 10_000, timeout: 20_000 },
} as const;

/** PostgreSQL refuses a NUL in text and SQLite cuts the text there, so both store the replacement character. */
export function storable<Value>(value: Value): Value {
  return typeof value === "string" ? (value.replaceAll("\0", "\uFFFD") as Value) : value;
}

/** A filter for the rows whose column holds this very text. `contains` alone is LIKE, to which `%` and `_` are wildcards. */
export function containing(text: string): { contains: string } {
  return { contains: text.replace(/[%_\\]/g, "\\$&") };
}

const END_OF_YEAR_9999 = 253_402_300_799_000;

/** The nearest time that both databases can store and compare. */
export function storableTime(milliseconds: number): Date {
  return new Date(Math.min(Math.max(milliseconds, 0), END_OF_YEAR_9999));
}
