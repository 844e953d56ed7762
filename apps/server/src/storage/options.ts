export const CLIENT_OPTIONS = {
  errorFormat: "minimal",
  transactionOptions: { maxWait: 10_000, timeout: 20_000 },
} as const;

/** PostgreSQL refuses a NUL in text and SQLite cuts the text there, so both store the replacement character. */
export function storable<Value>(value: Value): Value {
  return typeof value === "string" ? (value.replaceAll("\0", "\uFFFD") as Value) : value;
}
