import { FormatError } from "./format-error.ts";

export type Zone = "local" | "utc";

/** `wall` holds the zone's clock reading in its UTC fields; `offset` is in minutes east of UTC. */
type Step = (text: string, wall: Date, offset: number) => string;

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");
const FRACTION_DIGITS = 7;

/** The invariant culture's standard formats, under each letter that names them. */
const STANDARD: Readonly<Record<string, string>> = {
  d: "MM/dd/yyyy",
  D: "dddd, dd MMMM yyyy",
  f: "dddd, dd MMMM yyyy HH:mm",
  FU: "dddd, dd MMMM yyyy HH:mm:ss",
  g: "MM/dd/yyyy HH:mm",
  G: "MM/dd/yyyy HH:mm:ss",
  mM: "MMMM dd",
  oO: "yyyy-MM-ddTHH:mm:ss.fffffffK",
  rR: "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
  s: "yyyy-MM-ddTHH:mm:ss",
  t: "HH:mm",
  T: "HH:mm:ss",
  u: "yyyy-MM-dd HH:mm:ssZ",
  yY: "yyyy MMMM",
};
const ALWAYS_UTC = /^[rRuU]$/;

/** A run of one specifier, quoted text, an escape, a lone specifier after `%`, or any other character. */
const TOKEN = /([dfFghHmMstyz])\1*|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[\\%].|./gs;

const pad = (value: number, width: number) => String(value).padStart(width, "0");
const named = (name: string | undefined, length: number) => (length === 3 ? name?.slice(0, 3) : name);

function offsetText(offset: number, length: number): string {
  const hours = (offset < 0 ? "-" : "+") + pad(Math.floor(Math.abs(offset) / 60), Math.min(length, 2));
  return length < 3 ? hours : `${hours}:${pad(Math.abs(offset) % 60, 2)}`;
}

function fractionStep(token: string): Step {
  if (token.length > FRACTION_DIGITS) throw new FormatError("A date has at most seven digits after the seconds.");
  const digits = (wall: Date) => pad(wall.getUTCMilliseconds(), 3).padEnd(FRACTION_DIGITS, "0").slice(0, token.length);
  if (token[0] === "f") return (text, wall) => text + digits(wall);
  return (text, wall) => {
    const trimmed = digits(wall).replace(/0+$/, "");
    return trimmed === "" && text.endsWith(".") ? text.slice(0, -1) : text + trimmed;
  };
}

function stepFor(token: string, zone: Zone): Step {
  const { length } = token;
  const width = Math.min(length, 2);
  switch (token[0]) {
    case "y":
      return (text, wall) => text + pad(length <= 2 ? wall.getUTCFullYear() % 100 : wall.getUTCFullYear(), length);
    case "M":
      return length <= 2
        ? (text, wall) => text + pad(wall.getUTCMonth() + 1, width)
        : (text, wall) => text + named(MONTHS[wall.getUTCMonth()], length);
    case "d":
      return length <= 2
        ? (text, wall) => text + pad(wall.getUTCDate(), width)
        : (text, wall) => text + named(DAYS[wall.getUTCDay()], length);
    case "H":
      return (text, wall) => text + pad(wall.getUTCHours(), width);
    case "h":
      return (text, wall) => text + pad(wall.getUTCHours() % 12 || 12, width);
    case "m":
      return (text, wall) => text + pad(wall.getUTCMinutes(), width);
    case "s":
      return (text, wall) => text + pad(wall.getUTCSeconds(), width);
    case "f":
    case "F":
      return fractionStep(token);
    case "t":
      return (text, wall) => text + (wall.getUTCHours() < 12 ? "AM" : "PM").slice(0, width);
    case "g":
      return (text) => `${text}A.D.`;
    case "z":
      return (text, _, offset) => text + offsetText(offset, length);
    case "K":
      return (text, _, offset) => text + (zone === "utc" ? "Z" : offsetText(offset, 3));
    case "%": {
      if (length === 1) throw new FormatError("In a date format, % must be followed by a specifier.");
      const alone = stepFor(token.slice(1), zone);
      return (text, wall, offset) => text + alone("", wall, offset);
    }
    case "\\":
    case "'":
    case '"': {
      if (length === 1) throw new FormatError(`A date format has an unfinished ${token}.`);
      const literal = token[0] === "\\" ? token.slice(1) : token.slice(1, -1).replace(/\\(.)/gs, "$1");
      return (text) => text + literal;
    }
    default:
      return (text) => text + token;
  }
}

export const dateTokens = (format: string): string[] => format.match(TOKEN) ?? [];

function expandStandard(format: string): string {
  if (format.length > 1) return format;
  const custom = Object.entries(STANDARD).find(([letters]) => letters.includes(format || "G"))?.[1];
  if (custom === undefined) throw new FormatError(`"${format}" is not a standard date format.`);
  return custom;
}

/**
 * Compiles a .NET date format, standard (one letter) or custom, for times in milliseconds since 1970.
 * @throws FormatError
 */
export function compileDateFormat(format: string, zone: Zone): (time: number) => string {
  const shown = ALWAYS_UTC.test(format) ? "utc" : zone;
  const steps = dateTokens(expandStandard(format)).map((token) => stepFor(token, shown));
  return (time) => {
    const offset = shown === "utc" ? 0 : -Math.round(new Date(time).getTimezoneOffset());
    const wall = new Date(time + offset * 60_000);
    let text = "";
    for (const step of steps) text = step(text, wall, offset);
    return text;
  };
}
