import { formatCustomNumber } from "./custom-number.ts";
import {
  type Decimal,
  exponentText,
  fractionDigits,
  fromDouble,
  fromInteger,
  round,
  shift,
  wholeDigits,
} from "./decimal.ts";
import { FormatError } from "./format-error.ts";

const STANDARD = /^(?:([A-Za-z])(0*\d{1,2})?)?$/;
/** .NET Framework rounds a double to 15 digits before anything else, and to 17 only when asked for more. */
const USUAL_DIGITS = 15;
const ALL_DIGITS = 17;

const sign = (value: Decimal) => (value.negative ? "-" : "");
const withFraction = (whole: string, fraction: string) => (whole || "0") + (fraction && `.${fraction}`);

function group(digits: string): string {
  let text = digits.slice(0, digits.length % 3 || 3);
  for (let at = digits.length % 3 || 3; at < digits.length; at += 3) text += `,${digits.slice(at, at + 3)}`;
  return text;
}

/** Without the sign, which depends on the format. */
function fixed(value: Decimal, places: number, grouped: boolean): { rounded: Decimal; text: string } {
  const rounded = round(value, value.point + places);
  const whole = wholeDigits(rounded);
  return { rounded, text: withFraction(grouped ? group(whole) : whole, fractionDigits(rounded).padEnd(places, "0")) };
}

function scientific(value: Decimal, places: number, marker: string, exponentDigits: number): string {
  const mantissa = withFraction(value.digits.slice(0, 1), value.digits.slice(1).padEnd(places, "0"));
  return sign(value) + mantissa + marker + exponentText(value.digits === "" ? 0 : value.point - 1, exponentDigits);
}

function general(value: Decimal, precision: number, marker: string): string {
  const rounded = round(value, precision);
  return rounded.point > precision || rounded.point < -3
    ? scientific(rounded, 0, marker, 2)
    : sign(rounded) + withFraction(wholeDigits(rounded), fractionDigits(rounded));
}

/** The standard formats that integers and doubles share. `precision` is what `G` shows when given no count. */
function formatStandard(value: Decimal, letter: string, count: number | undefined, precision: number): string {
  const upper = letter.toUpperCase();
  switch (upper) {
    case "G":
      return general(value, count || precision, letter === upper ? "E" : "e");
    case "E":
      return scientific(round(value, (count ?? 6) + 1), count ?? 6, letter, 3);
    case "F":
    case "N": {
      const { rounded, text } = fixed(value, count ?? 2, upper === "N");
      return sign(rounded) + text;
    }
    case "P": {
      const { rounded, text } = fixed(shift(value, 2), count ?? 2, true);
      return `${sign(rounded)}${text} %`;
    }
    case "C": {
      const { rounded, text } = fixed(value, count ?? 2, true);
      return rounded.negative ? `(¤${text})` : `¤${text}`;
    }
    default:
      throw new FormatError("Format specifier was invalid.");
  }
}

function parseStandard(format: string): { letter: string; count?: number } | undefined {
  const match = STANDARD.exec(format);
  return match ? { letter: match[1] ?? "G", count: match[2] === undefined ? undefined : Number(match[2]) } : undefined;
}

/** A negative number is in two's complement, of 32 bits or as many more as it needs. */
function hexadecimal(value: bigint): string {
  let bits = 32;
  while (value < 0n && BigInt.asIntN(bits, value) !== value) bits *= 2;
  return (value < 0n ? BigInt.asUintN(bits, value) : value).toString(16);
}

/** @throws FormatError */
export function formatInteger(value: bigint, format: string): string {
  const standard = parseStandard(format);
  if (!standard) return formatCustomNumber(fromInteger(value), format);
  const { letter, count } = standard;
  if (letter === "x") return hexadecimal(value).padStart(count ?? 0, "0");
  if (letter === "X") return formatInteger(value, format.toLowerCase()).toUpperCase();
  if (letter === "d" || letter === "D") {
    return value < 0n ? `-${String(-value).padStart(count ?? 0, "0")}` : String(value).padStart(count ?? 0, "0");
  }
  return formatStandard(fromInteger(value), letter, count, Number.POSITIVE_INFINITY);
}

/** @throws FormatError */
export function formatDouble(value: number, format: string): string {
  if (!Number.isFinite(value)) return String(value);
  const standard = parseStandard(format);
  if (!standard) return formatCustomNumber(fromDouble(value, USUAL_DIGITS), format);
  const { letter, count } = standard;
  const upper = letter.toUpperCase();
  if (upper === "R") {
    const precision = Number(value.toPrecision(USUAL_DIGITS)) === value ? USUAL_DIGITS : ALL_DIGITS;
    return general(fromDouble(value, precision), precision, "E");
  }
  const wanted = upper === "E" ? (count ?? 0) + 1 : upper === "G" ? (count ?? 0) : 0;
  const precision = wanted > USUAL_DIGITS ? ALL_DIGITS : USUAL_DIGITS;
  return formatStandard(fromDouble(value, precision), letter, count, precision);
}

/**
 * Formats a number as .NET Framework does in the invariant culture. A whole number that fits 64 bits is an integer.
 * @throws FormatError
 */
export function formatNumber(value: number, format = ""): string {
  if (format === "" && Number.isSafeInteger(value)) return String(value);
  const whole = Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 63;
  return whole ? formatInteger(BigInt(value), format) : formatDouble(value, format);
}
