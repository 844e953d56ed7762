import { cutText, VALUE_LIMITS } from "../core/bounds.ts";
import { describeCause } from "../core/faults.ts";
import { renderMessage } from "../core/message.ts";
import { withoutRenderers } from "../core/renderers.ts";
import { compileDateFormat } from "./date.ts";
import { FormatError } from "./format-error.ts";
import { formatDouble, formatInteger, formatNumber } from "./number.ts";
import { booleanText, NULL_TEXT } from "./value-text.ts";

/** `{index,width:specifier}`, in whose specifier a doubled brace is a brace. A closing pair is read as such first. */
const ITEM = /\{0*(\d{1,6}) *(?:, *(-?)0*(\d{1,6}) *)?(?::((?:[^{}]|\{\{|\}\})*)\}(?!\})|\})/y;
const BRACE = /[{}]/g;
const CACHE_LIMITS = { formats: 500, length: 1000 } as const;

interface Item {
  readonly index: number;
  /** Negative to align left. */
  readonly width: number;
  readonly specifier: string;
}

const parsed = new Map<string, readonly (string | Item)[]>();

function parse(format: string): (string | Item)[] {
  const parts: (string | Item)[] = [];
  let literal = "";
  let at = 0;
  for (;;) {
    BRACE.lastIndex = at;
    const brace = BRACE.exec(format)?.index;
    literal += format.slice(at, brace);
    if (brace === undefined) return [...parts, literal];
    if (format[brace + 1] === format[brace]) {
      literal += format[brace];
      at = brace + 2;
      continue;
    }
    ITEM.lastIndex = brace;
    const match = ITEM.exec(format);
    if (!match) throw new FormatError("Input string was not in a correct format.");
    const [whole, index, minus = "", width = "0", specifier = ""] = match;
    parts.push(literal, {
      index: Number(index),
      width: Number(minus + width),
      specifier: specifier.replace(/([{}])\1/g, "$1"),
    });
    literal = "";
    at = brace + whole.length;
  }
}

function partsOf(format: string): readonly (string | Item)[] {
  let parts = parsed.get(format);
  if (parts) return parts;
  parts = parse(format);
  if (parsed.size >= CACHE_LIMITS.formats) parsed.clear();
  if (format.length <= CACHE_LIMITS.length) parsed.set(format, parts);
  return parts;
}

const renderWithoutRenderers = (value: unknown) => withoutRenderers(() => renderMessage(value));

function formatValue(value: unknown, specifier: string): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return formatNumber(value, specifier);
  if (typeof value === "bigint") return formatInteger(value, specifier);
  if (typeof value === "boolean") return booleanText(value);
  if (value === null || value === undefined) return "";
  // Boxing is the one way to say that a whole number is a double.
  if (value instanceof Number) return formatDouble(value.valueOf(), specifier);
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    return compileDateFormat(specifier, "utc")(value.getTime());
  }
  return renderWithoutRenderers(value);
}

function fill(format: string, values: readonly unknown[]): string {
  let text = "";
  for (const part of partsOf(format)) {
    if (typeof part === "string") text += part;
    else if (part.index >= values.length) {
      throw new FormatError(
        "Index (zero based) must be greater than or equal to zero and less than the size of the argument list.",
      );
    } else {
      const { index, width, specifier } = part;
      const item = formatValue(values[index], specifier);
      text += width === 0 ? item : width < 0 ? item.padEnd(-width) : item.padStart(width);
      if (text.length > VALUE_LIMITS.characters) break;
    }
  }
  return text;
}

function describeArgument(value: unknown): string {
  try {
    return value === null || value === undefined ? NULL_TEXT : cutText(formatValue(value, ""), 100_000);
  } catch (cause) {
    return `[Exception: ${describeCause(cause)}]`;
  }
}

/**
 * Formats .NET composite text such as "retry {0} of {1:N0}". Never throws: a bad format gives a message that holds the
 * reason, the format and the arguments.
 */
export function formatComposite(format: string, values: readonly unknown[] | null): string {
  if (typeof format !== "string") return renderWithoutRenderers(format);
  if (values === null) return format;
  try {
    return fill(format, values);
  } catch (cause) {
    const shown = values.slice(0, VALUE_LIMITS.entries).map(describeArgument).join(", ");
    return (
      `<log4net.Error>Exception during StringFormat: ${describeCause(cause)} ` +
      `<format>${format}</format><args>{${shown}}</args></log4net.Error>`
    );
  }
}
