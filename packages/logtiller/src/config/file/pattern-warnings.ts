import { parsePattern } from "../../layouts/pattern/parse.ts";
import { type Path, suggest } from "../problems.ts";
import type { FileReader } from "./reader.ts";

export function unregisteredConverter(name: string, type: string): string {
  return `There is no converter "${type}" for %${name}. Call registerConverter("${name}", …) before configureFile().`;
}

/**
 * log4net prints an unknown converter's name, which is never what was meant.
 * @throws PatternError past a limit.
 */
export function warnOfUnknownConverters(pattern: string, names: string[], reader: FileReader, place: number | Path) {
  const words = names.filter((name) => name.length > 1);
  for (const word of new Set(parsePattern(pattern, names).unknown)) {
    if (word === "") continue;
    const advice = suggest(words.find((name) => name.startsWith(word)) ?? word, words);
    reader.warn(place, `There is no converter %${word}, so it is printed as text.${advice}`);
  }
}
