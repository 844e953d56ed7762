import { resolve, sep } from "node:path";

/** Configurations written on Windows separate folders with backslashes. */
export function nativeSeparators(path: string): string {
  return path.replace(/[\\/]/g, sep);
}

/** An absolute path. A final separator stays, since a rolling file's date may be its whole name. */
export function resolvePath(given: string): string {
  const path = nativeSeparators(given.trim());
  if (path === "" || path.includes("\0")) throw new Error(`${JSON.stringify(given)} is not a file name.`);
  const absolute = resolve(path);
  return path.endsWith(sep) && !absolute.endsWith(sep) ? absolute + sep : absolute;
}
