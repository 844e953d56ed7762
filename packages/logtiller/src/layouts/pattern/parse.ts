/** Patterns can come from the console, so what one costs for each event is bounded. */
export const PATTERN_LIMITS = { length: 10_000, converters: 100, width: 1_000 } as const;

/** A pattern is past a limit, or names a converter type that does not exist. */
export class PatternError extends Error {
  override readonly name = "PatternError";
}

/** One `%-5.10name{option}`. */
export interface Conversion {
  readonly name: string;
  readonly option?: string;
  readonly alignLeft: boolean;
  readonly minWidth: number;
  readonly maxWidth: number;
}

export interface ParsedPattern {
  readonly parts: readonly (string | Conversion)[];
  /** The words after a `%` that begin with no converter's name. */
  readonly unknown: readonly string[];
  /** The converters whose `{` is never closed. */
  readonly unclosed: readonly string[];
}

const MODIFIERS = /(-?)(\d*)(?:\.(\d*))?/y;

/**
 * Splits a pattern into literal text and conversions. The longest of `names` wins and what follows it is literal.
 * @throws PatternError past a limit. Any other text is a pattern.
 */
export function parsePattern(pattern: string, names: Iterable<string>): ParsedPattern {
  if (pattern.length > PATTERN_LIMITS.length) {
    throw new PatternError(`A pattern has at most ${PATTERN_LIMITS.length} characters, not ${pattern.length}.`);
  }
  const longestFirst = [...names].sort((a, b) => b.length - a.length);
  const parts: (string | Conversion)[] = [];
  const unknown: string[] = [];
  const unclosed: string[] = [];
  let conversions = 0;
  let at = 0;
  while (at < pattern.length) {
    const percent = pattern.indexOf("%", at);
    if (percent < 0 || percent === pattern.length - 1) {
      parts.push(pattern.slice(at));
      break;
    }
    const escaped = pattern[percent + 1] === "%";
    parts.push(pattern.slice(at, escaped ? percent + 1 : percent));
    at = percent + (escaped ? 2 : 1);
    if (escaped) continue;

    MODIFIERS.lastIndex = at;
    const [modifiers = "", minus, min, max] = MODIFIERS.exec(pattern) ?? [];
    at += modifiers.length;
    const name = longestFirst.find((candidate) => pattern.startsWith(candidate, at));
    if (name === undefined) {
      unknown.push(/^[\w-]*/.exec(pattern.slice(at, at + 50))?.[0] ?? "");
      continue;
    }
    at += name.length;

    let option: string | undefined;
    if (pattern[at] === "{") {
      const end = pattern.indexOf("}", ++at);
      if (end >= 0) [option, at] = [pattern.slice(at, end), end + 1];
      else unclosed.push(name);
    }
    if (Number(min) > PATTERN_LIMITS.width) {
      throw new PatternError(`A pattern pads to at most ${PATTERN_LIMITS.width} characters: %${modifiers}${name}`);
    }
    if (++conversions > PATTERN_LIMITS.converters) {
      throw new PatternError(`A pattern has at most ${PATTERN_LIMITS.converters} converters.`);
    }
    const maxWidth = max ? Number(max) : Number.POSITIVE_INFINITY;
    parts.push({ name, option, alignLeft: minus === "-", minWidth: Number(min), maxWidth });
  }
  return { parts, unknown, unclosed };
}

/** Cuts from the start, then pads. */
export function fitWidth(text: string, { alignLeft, minWidth, maxWidth }: Conversion): string {
  const kept = text.length > maxWidth ? text.slice(text.length - maxWidth) : text;
  return kept.length >= minWidth ? kept : alignLeft ? kept.padEnd(minWidth) : kept.padStart(minWidth);
}
