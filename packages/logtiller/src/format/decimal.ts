/** The number 0.`digits` × 10^`point`. `digits` has no zero at either end, so zero has none at all, and no sign. */
export interface Decimal {
  readonly negative: boolean;
  readonly digits: string;
  readonly point: number;
}

const ZERO: Decimal = { negative: false, digits: "", point: 0 };

function decimal(negative: boolean, digits: string, point: number): Decimal {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return end === 0 ? ZERO : { negative, digits: digits.slice(0, end), point };
}

export function fromInteger(value: bigint): Decimal {
  const digits = String(value < 0n ? -value : value);
  return decimal(value < 0n, digits, digits.length);
}

/** A finite double, to `precision` significant digits. */
export function fromDouble(value: number, precision: number): Decimal {
  const [mantissa = "", exponent] = Math.abs(value)
    .toExponential(precision - 1)
    .split("e");
  return decimal(value < 0, mantissa.replace(".", ""), Number(exponent) + 1);
}

/** Multiplies by a power of ten. */
export function shift(value: Decimal, places: number): Decimal {
  return value.digits === "" ? value : { ...value, point: value.point + places };
}

/** Keeps `count` significant digits; a half goes away from zero. */
export function round(value: Decimal, count: number): Decimal {
  const { negative, digits, point } = value;
  if (count < 0) return ZERO;
  if (count >= digits.length) return value;
  if (digits.charAt(count) < "5") return decimal(negative, digits.slice(0, count), point);
  let last = count - 1;
  while (digits[last] === "9") last--;
  return last < 0
    ? decimal(negative, "1", point + 1)
    : decimal(negative, digits.slice(0, last) + (Number(digits[last]) + 1), point);
}

/** The digits before the decimal point; none for a number below one. */
export function wholeDigits({ digits, point }: Decimal): string {
  return point > 0 ? digits.slice(0, point).padEnd(point, "0") : "";
}

/** The digits after the decimal point, without trailing zeros. */
export function fractionDigits({ digits, point }: Decimal): string {
  return point >= 0 ? digits.slice(point) : "0".repeat(-point) + digits;
}

export function exponentText(exponent: number, minimumDigits: number, plus = "+"): string {
  return (exponent < 0 ? "-" : plus) + String(Math.abs(exponent)).padStart(minimumDigits, "0");
}
