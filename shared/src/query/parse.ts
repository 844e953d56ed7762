import type { Level } from "../levels.ts";
import { LIMITS } from "../limits.ts";
import { MATCH_ALL, type Query } from "./ast.ts";
import { QueryError } from "./error.ts";
import { type FieldToken, fieldTerm, levelNamed, reservedField } from "./fields.ts";
import { regexSyntaxProblem } from "./regex-syntax.ts";
import { type Token, tokenize } from "./tokens.ts";

export { QueryError };

const MAX_DEPTH = 20;
/** `/c++/` is more likely a folder than a broken regular expression. */
const FOLDER_NAME = /^\w[\w.+@~-]*$/;

export interface ParseOptions {
  /** Levels that the applications have beside the built-in ones. */
  levels?: readonly Level[];
  /** A further check of each regular expression, which says what is wrong with it. */
  regexProblem?(pattern: string, ignoreCase: boolean): string | undefined;
}

/** An unpaired quote or parenthesis, or a dangling OR: a mistake in a query, but common in pasted text. */
class Unpaired extends QueryError {}

const text = (value: string): Query => ({ type: "text", text: value });

function combine(type: "and" | "or", terms: Query[]): Query {
  const flat = terms.flatMap((term) => (term.type === type ? term.terms : [term]));
  return flat.length === 1 ? (flat[0] as Query) : { type, terms: flat };
}

class Parser {
  #at = 0;
  readonly #tokens: readonly Token[];
  readonly #options: ParseOptions;

  constructor(tokens: readonly Token[], options: ParseOptions) {
    this.#tokens = tokens;
    this.#options = options;
  }

  alternatives(depth: number): Query {
    const terms = [this.#sequence(depth)];
    while (this.#tokens[this.#at]?.kind === "or") {
      this.#at++;
      terms.push(this.#sequence(depth));
    }
    return combine("or", terms);
  }

  #sequence(depth: number): Query {
    const terms = [this.#term(depth)];
    for (let next = this.#tokens[this.#at]; next && next.kind !== "or" && next.kind !== "close"; ) {
      if (next.kind === "and") this.#at++;
      terms.push(this.#term(depth));
      next = this.#tokens[this.#at];
    }
    return combine("and", terms);
  }

  #term(depth: number): Query {
    const token = this.#tokens[this.#at++];
    if (!token || token.kind === "close") {
      const { raw, start, end } = this.#tokens[this.#at - 2] as Token;
      throw new Unpaired(`"${raw}" needs something after it.`, start, end);
    }
    const { raw, start, end } = token;
    switch (token.kind) {
      case "or":
      case "and":
        throw new Unpaired(`"${raw}" needs something before it.`, start, end);
      case "open-quote":
        throw new Unpaired("This quote is never closed.", start, end);
      case "stray-close":
        throw new Unpaired(
          'This ")" has no "(" before it.',
          start + raw.lastIndexOf(")"),
          start + raw.lastIndexOf(")") + 1,
        );
      case "open": {
        if (depth >= MAX_DEPTH) throw new QueryError(`Parentheses nest at most ${MAX_DEPTH} deep.`, start, end);
        const group = this.alternatives(depth + 1);
        if (this.#tokens[this.#at++]?.kind !== "close") throw new Unpaired('This "(" is never closed.', start, end);
        return group;
      }
      case "not":
        return { type: "not", term: this.#term(depth) };
      case "word":
        return text(raw);
      case "phrase":
        // Backslashes in pasted text may be its own.
        return combine("or", [...new Set([token.value, raw.slice(1, -1)])].map(text));
      case "regex":
        return this.#regex(token);
      case "field":
        return this.#field(token);
    }
  }

  #field(token: FieldToken): Query {
    if (isLabel(token, this.#tokens)) return text(token.raw);
    try {
      return fieldTerm(token, this.#options.levels ?? []);
    } catch (mistake) {
      // In `level=30 msg=started`, the level is another program's.
      if (isPair(token) && this.#tokens.filter(isPair).length > 1) return text(token.raw);
      throw mistake;
    }
  }

  #regex({ pattern, ignoreCase, raw, start, end }: Extract<Token, { kind: "regex" }>): Query {
    const problem = regexSyntaxProblem(pattern) ?? this.#options.regexProblem?.(pattern, ignoreCase);
    if (problem === undefined) return { type: "regex", pattern, ignoreCase };
    if (FOLDER_NAME.test(pattern)) return text(raw);
    throw new QueryError(`This regular expression cannot be used: ${problem}.`, start, end);
  }
}

/** The `instance:` of "no such instance: web-1". */
function isLabel(token: Token, tokens: readonly Token[]): boolean {
  return token.kind === "field" && token.valueStart === token.end && token.raw.endsWith(":") && token !== tokens.at(-1);
}

function isReserved(token: Token): boolean {
  return token.kind === "field" && !token.quotedKey && reservedField(token.key) !== undefined;
}

/** `key=value`, as many programs print it. */
function isPair(token: Token): boolean {
  return token.kind === "field" && !token.quotedKey && token.raw.charAt(token.key.length) === "=";
}

/** Whether text with an unpaired quote or parenthesis was surely meant as a query. */
function meantAsQuery(tokens: readonly Token[], mistake: QueryError): boolean {
  const first = tokens[0] as Token;
  if (mistake.start === first.start && (first.kind === "open" || first.kind === "open-quote")) return true;
  return (
    tokens.length > 1 &&
    tokens.some((token) => token.kind === "or" || (isReserved(token) && !isLabel(token, tokens) && !isPair(token)))
  );
}

/** Whether it could be pasted text, such as `rm -rf /tmp`, that would not find itself when read as a query. */
function hidesItself(tokens: readonly Token[]): boolean {
  const [first, second, third] = tokens;
  if (!first || !second) return false;
  // `-healthcheck` alone is a negation, but `-bash: x: command not found` may be a message.
  if (first.kind === "not")
    return !!third && (second.kind === "word" || (second.kind === "field" && !isReserved(second)));
  if (isReserved(first) && !isLabel(first, tokens) && !isPair(first)) return false;
  return tokens.some((token) => token.kind === "not" || token.kind === "regex" || isReserved(token));
}

/** Where the filters at the end begin, as in `rm -rf /tmp level>=warn -userId:u7`. */
function startOfFilters(tokens: readonly Token[]): number {
  let start = tokens.length;
  for (let last = tokens[start - 1]; last?.kind === "field"; last = tokens[start - 1]) {
    // `a=1`, `Error:` and `level: debug` are more likely the end of the text.
    if (isPair(last) || /^\w+:\s|:$/.test(last.raw)) break;
    start -= tokens[start - 2]?.kind === "not" ? 2 : 1;
  }
  return start;
}

/** The readings of a query as pasted text: all of it, or the part before the filters that were added to it. */
function literalReadings(source: string, tokens: readonly Token[], options: ParseOptions): Query[] {
  const readings = hidesItself(tokens) ? [text(source.trim())] : [];
  const pasted = tokens.slice(0, startOfFilters(tokens));
  const filters = tokens.slice(pasted.length);
  if (filters[0] && hidesItself(pasted)) {
    const narrowing = new Parser(filters, options).alternatives(0);
    readings.push(combine("and", [narrowing, text(source.slice(0, filters[0].start).trim())]));
  }
  return readings;
}

/**
 * Reads the query language of docs/search.md.
 * @throws QueryError
 */
export function parseQuery(source: string, options: ParseOptions = {}): Query {
  if (source.length > LIMITS.queryLength) {
    throw new QueryError(`A query has at most ${LIMITS.queryLength} characters.`, LIMITS.queryLength, source.length);
  }
  const tokens = tokenize(source, (name) => levelNamed(name, options.levels ?? []) !== undefined);
  if (tokens.length === 0) return MATCH_ALL;
  try {
    const query = new Parser(tokens, options).alternatives(0);
    return combine("or", [query, ...literalReadings(source, tokens, options)]);
  } catch (mistake) {
    if (!(mistake instanceof Unpaired) || meantAsQuery(tokens, mistake)) throw mistake;
    return combine("and", source.trim().split(/\s+/).map(text));
  }
}
