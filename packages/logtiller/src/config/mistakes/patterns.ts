import { ERROR_PARTS } from "../../layouts/pattern/converters.ts";
import { dateFormatOf } from "../../layouts/pattern/date-converter.ts";
import { type Conversion, parsePattern } from "../../layouts/pattern/parse.ts";
import { suggest } from "../problems.ts";
import { dateFormatMistakes } from "./dates.ts";

export function unregisteredConverter(name: string, type: string): string {
  return `There is no converter "${type}" for %${name}. Call registerConverter("${name}", …) before configureFile().`;
}

function optionMistakes({ name, option }: Conversion): string[] {
  if (!option) return [];
  if (/^(d|date|utcdate)$/i.test(name)) return dateFormatMistakes(dateFormatOf(option));
  if (name !== "exception" || ERROR_PARTS.has(option.toLowerCase())) return [];
  return [`An error has no such part, so errors are not printed.${suggest(option, [...ERROR_PARTS.keys()])}`];
}

/**
 * Whatever a conversion pattern prints as text or as nothing, though something else was meant.
 * @throws PatternError past a limit.
 */
export function patternMistakes(pattern: string, converterNames: readonly string[]): string[] {
  const { parts, unknown, unclosed } = parsePattern(pattern, converterNames);
  const words = converterNames.filter((name) => name.length > 1);
  return [
    ...[...new Set(unknown)].filter(Boolean).map((word) => {
      const advice = suggest(words.find((name) => name.startsWith(word)) ?? word, words);
      return `There is no converter %${word}, so it is printed as text.${advice}`;
    }),
    ...unclosed.map((name) => `The { after %${name} is not closed, so what follows it is printed as text.`),
    ...parts.flatMap((part) =>
      typeof part === "string"
        ? []
        : optionMistakes(part).map((mistake) => `In %${part.name}{${part.option}}: ${mistake}`),
    ),
  ];
}
