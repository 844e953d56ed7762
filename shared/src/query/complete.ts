import { RESERVED_FIELDS, reservedField } from "./fields.ts";
import { quoteKey, quoteValue } from "./quote.ts";
import { tokenize } from "./tokens.ts";

export interface Vocabulary {
  loggers?: readonly string[];
  /** Names, lowest first. */
  levels?: readonly string[];
  propertyKeys?: readonly string[];
  instances?: readonly string[];
}

export interface Completion {
  kind: "field" | "property" | "logger" | "level" | "instance" | "duration";
  label: string;
  /** Replaces the text from `start` to `end`. A finished term ends with a space. */
  insert: string;
}

export interface Completions {
  start: number;
  end: number;
  items: Completion[];
}

const MAX_ITEMS = 12;
const USUAL_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
const DURATIONS = ["1m", "5m", "15m", "1h", "6h", "1d"];

/** Names that start with what was typed, then those with a dotted part that does, then those that hold it. */
function best(names: readonly string[], typed: string, anywhere: boolean): string[] {
  const wanted = typed.toLowerCase();
  const ranks: [string[], string[], string[]] = [[], [], []];
  for (const name of names) {
    const lower = name.toLowerCase();
    if (lower.startsWith(wanted)) ranks[0].push(name);
    else if (lower.includes(`.${wanted}`)) ranks[1].push(name);
    else if (anywhere && lower.includes(wanted)) ranks[2].push(name);
  }
  return ranks.flat().slice(0, MAX_ITEMS);
}

function keys(typed: string, vocabulary: Vocabulary): Completion[] {
  const fields = best(Object.keys(RESERVED_FIELDS), typed, false).map((field): Completion => {
    const insert = field === "level" ? "level>=" : `${field}:`;
    return { kind: "field", label: insert, insert };
  });
  const properties = best(vocabulary.propertyKeys ?? [], typed, false).map(
    (key): Completion => ({ kind: "property", label: `${key}:`, insert: `${quoteKey(key)}:` }),
  );
  return [...fields, ...properties].slice(0, MAX_ITEMS);
}

function values(key: string, typed: string, vocabulary: Vocabulary): Completion[] {
  const offer = (kind: Completion["kind"], names: readonly string[] = [], anywhere = false) =>
    best(names, typed, anywhere).map((label) => ({ kind, label, insert: `${quoteValue(label)} ` }));
  switch (reservedField(key)) {
    case "level": {
      const levels = vocabulary.levels?.map((name) => name.toLowerCase()).filter((name) => !/^(all|off)$/.test(name));
      return offer("level", levels?.length ? [...new Set(levels)] : USUAL_LEVELS);
    }
    case "logger":
      return offer("logger", vocabulary.loggers, true);
    case "instance":
      return offer("instance", vocabulary.instances, true);
    case "since":
      return offer("duration", DURATIONS);
    default:
      return [];
  }
}

/** What could be typed at `cursor`, in a query that may be unfinished. */
export function completeQuery(text: string, cursor: number, vocabulary: Vocabulary): Completions {
  const token = tokenize(text, () => false).find(({ start, end }) => start < cursor && cursor <= end);
  if (!token || token.kind === "open" || token.kind === "not") {
    return { start: cursor, end: cursor, items: keys("", vocabulary) };
  }
  const { start, end } = token;
  if (token.kind === "word") return { start, end, items: keys(text.slice(start, cursor), vocabulary) };
  if (token.kind !== "field" || token.quotedKey) return { start, end, items: [] };
  if (cursor < token.valueStart) {
    return { start, end: token.valueStart, items: keys(text.slice(start, cursor), vocabulary) };
  }
  const typed = text.slice(token.valueStart, cursor).replace(/^"|"$/g, "");
  return { start: token.valueStart, end, items: values(token.key, typed, vocabulary) };
}
