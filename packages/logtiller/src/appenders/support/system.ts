/** Not imported: an `import` of this module makes Node load its streams and promises too, which slows start-up. */
export const fs = process.getBuiltinModule("node:fs");

export function errorCode(cause: unknown): string | undefined {
  return (cause as NodeJS.ErrnoException | undefined)?.code;
}
