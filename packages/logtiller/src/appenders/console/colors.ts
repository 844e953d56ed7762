/** In the order of their ANSI codes. */
export const ANSI_COLORS = ["Black", "Red", "Green", "Yellow", "Blue", "Magenta", "Cyan", "White"] as const;

const BRIGHT = 8;
const ANSI_INDEX = new Map<string, number>(ANSI_COLORS.map((name, index) => [name.toLowerCase(), index]));

/** ColoredConsole's flags, which combine as the bits of an ANSI colour do: red and green make yellow. */
const FLAGS = new Map([...ANSI_INDEX, ["purple", 5], ["highintensity", BRIGHT]]);

/** .NET's `ConsoleColor`, in which the plain names are the bright colours. */
const CONSOLE_COLORS = new Map([
  ...[...ANSI_INDEX].flatMap(([name, index]): [string, number][] => [
    [name, index + BRIGHT],
    [`dark${name}`, index],
  ]),
  ["black", 0],
  ["gray", 7],
  ["darkgray", BRIGHT],
]);

const ATTRIBUTES = new Map(
  Object.entries({ bright: 1, dim: 2, underscore: 4, blink: 5, reverse: 7, hidden: 8, strikethrough: 9, light: 0 }),
);

export interface ColorMapping {
  readonly foreColor?: string;
  readonly backColor?: string;
  readonly attributes?: string;
}

/** The parameters of an ANSI "select graphic rendition" sequence. @throws Error for an unknown name. */
export type Palette = (mapping: ColorMapping) => number[];

function lookUp(names: string | undefined, kind: string, ...tables: ReadonlyMap<string, number>[]): number[] {
  return (names?.match(/[^\s,|]+/g) ?? []).map((name) => {
    const value = tables.find((table) => table.has(name.toLowerCase()))?.get(name.toLowerCase());
    if (value !== undefined) return value;
    const known = new Set(tables.flatMap((table) => [...table.keys()]));
    throw new Error(`"${name}" is not ${kind}. Choose from ${[...known].join(", ")}.`);
  });
}

/** .NET accepts a colour's number for its name. In those numbers, the bits for red and blue are ANSI's swapped. */
const isWindowsColor = (names = "") => /^(\d|1[0-5])$/.test(names);
const fromWindowsColor = (color: number) => (color & 0b1010) | ((color & 1) << 2) | ((color >> 2) & 1);

function colorCodes({ foreColor, backColor }: ColorMapping, tables: ReadonlyMap<string, number>[], light = false) {
  const code = (names: string | undefined, base: number) => {
    const parts = isWindowsColor(names) ? [fromWindowsColor(Number(names))] : lookUp(names, "a colour", ...tables);
    const color = parts.reduce((all, part) => all | part, light ? BRIGHT : 0);
    return parts.length === 0 ? [] : [base + (color & 7) + (color & BRIGHT ? 60 : 0)];
  };
  return [...code(foreColor, 30), ...code(backColor, 40)];
}

export const flagPalette: Palette = (mapping) => colorCodes(mapping, [FLAGS, CONSOLE_COLORS]);

export const managedPalette: Palette = (mapping) => colorCodes(mapping, [CONSOLE_COLORS, FLAGS]);

export const ansiPalette: Palette = (mapping) => {
  const attributes = lookUp(mapping.attributes, "an attribute", ATTRIBUTES);
  return [...colorCodes(mapping, [ANSI_INDEX], attributes.includes(0)), ...attributes.filter((code) => code !== 0)];
};

/** Ends the colour before the line break, so that a background does not spill onto the next line. */
export function paint(text: string, codes: readonly number[]): string {
  if (codes.length === 0) return text;
  const end = text.length - (text.endsWith("\r\n") ? 2 : text.endsWith("\n") ? 1 : 0);
  return `\x1b[0;${codes.join(";")}m${text.slice(0, end)}\x1b[0m${text.slice(end)}`;
}
