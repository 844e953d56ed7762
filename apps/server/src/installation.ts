import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** A file of the installed package. This module lies equally deep in `src/` and, once bundled, in `dist/`. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../../${relative}`, import.meta.url));
}

export const VERSION: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
