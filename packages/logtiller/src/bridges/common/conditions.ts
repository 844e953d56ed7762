/** The fields of the sources that conditions on these keys can read. A key may be a path, such as `user.id`. */
export function fieldsFor(keys: readonly string[], ...sources: unknown[]): Record<string, unknown> | undefined {
  let picked: Record<string, unknown> | undefined;
  for (const source of sources) {
    if (typeof source !== "object" || source === null) continue;
    for (const field of Object.keys(source)) {
      if (!keys.some((key) => key === field || key.startsWith(`${field}.`))) continue;
      picked = { ...picked, [field]: (source as Record<string, unknown>)[field] };
    }
  }
  return picked;
}
