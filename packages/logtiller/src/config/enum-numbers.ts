/** The .NET values of the enums that are not numbered from 0 in the order of our `values`. Empty if there are none. */
const NUMBERS: Readonly<Record<string, readonly number[]>> = {
  commandtype: [1, 4],
  eventlogentrytype: [1, 2, 4, 8, 16],
  // In log4net these are types or text, or do not exist.
  lockingmodel: [],
  datetimestrategy: [],
  target: [],
  version: [],
  format: [],
};

/** .NET accepts an enum's number for its name, as in `rollingStyle="1"`. */
export function enumValueOf(option: string, number: unknown, values: readonly string[]): string | undefined {
  if (!/^\s*\d+\s*$/.test(typeof number === "object" ? "" : String(number))) return undefined;
  const key = option.toLowerCase();
  const numbers = Object.hasOwn(NUMBERS, key) ? NUMBERS[key] : undefined;
  return values[numbers ? numbers.indexOf(Number(number)) : Number(number)];
}
