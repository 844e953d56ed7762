import type { Level } from "@logtiller/shared/levels";
import type { OptionSpec, OptionSpecs } from "@logtiller/shared/options";
import type { Appender, AppenderContext } from "../../core/components.ts";
import { defineAppender } from "../support/define.ts";
import { levelMapping, mappingsOption } from "../support/level-mapping.ts";
import {
  ANSI_COLORS,
  ansiPalette,
  type ColorMapping,
  flagPalette,
  managedPalette,
  type Palette,
  paint,
} from "./colors.ts";
import { type StandardStream, standardStream } from "./standard-stream.ts";

interface ConsoleOptions {
  readonly target: "Console.Out" | "Console.Error";
  readonly mappings?: readonly (ColorMapping & { readonly level: Level })[];
}

const target: OptionSpec = {
  type: "enum",
  values: ["Console.Out", "Console.Error"],
  default: "Console.Out",
  description: "Standard output or standard error.",
};

/** `evenInPipes`: the escape sequences are the appender's purpose, so they do not depend on a terminal. */
function wantsColor(stream: StandardStream, evenInPipes: boolean): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return evenInPipes || (stream.isTerminal && TERM !== "dumb");
}

function createConsole(options: ConsoleOptions, context: AppenderContext, palette?: Palette): Appender {
  const colors = options.mappings?.map((mapping) => ({ level: mapping.level, codes: palette?.(mapping) ?? [] }));
  const colorOf = levelMapping(colors);
  let stream: StandardStream;
  let colored = false;
  return {
    open() {
      stream = standardStream(options.target === "Console.Error" ? 2 : 1);
      colored = colors !== undefined && wantsColor(stream, palette === ansiPalette);
    },
    append(event) {
      const text = context.format(event);
      stream.write(colored ? paint(text, colorOf(event.level)?.codes ?? []) : text, context);
    },
    drain: () => stream.drain(),
    close: () => stream?.drained(),
  };
}

function coloredConsole(type: string, description: string, palette: Palette, fields: OptionSpecs) {
  return defineAppender<ConsoleOptions>({
    type,
    description,
    options: { target, mappings: mappingsOption("The colours of each level.", fields) },
    reach: () => ({}),
    create: (options, context) => createConsole(options, context, palette),
  });
}

function colorFields(spec: OptionSpec, examples = ""): OptionSpecs {
  return {
    foreColor: { ...spec, description: `The colour of the text${examples}.` },
    backColor: { ...spec, description: `The colour behind it${examples}.` },
  };
}

export const consoleAppender = defineAppender<ConsoleOptions>({
  type: "Console",
  description: "Writes to standard output or standard error.",
  options: { target },
  reach: () => ({}),
  create: createConsole,
});

export const coloredConsoleAppender = coloredConsole(
  "ColoredConsole",
  "Writes to standard output or error, in colour on a terminal.",
  flagPalette,
  colorFields({ type: "string" }, ', such as "Blue" or "Red, HighIntensity"'),
);

export const managedColoredConsoleAppender = coloredConsole(
  "ManagedColoredConsole",
  "Writes to standard output or error, in colour on a terminal, with .NET's colour names.",
  managedPalette,
  colorFields({ type: "string" }, ', such as "Red", "DarkYellow" or "Gray"'),
);

export const ansiColorTerminalAppender = coloredConsole(
  "AnsiColorTerminal",
  "Writes to standard output or error with ANSI colour codes, even into a pipe.",
  ansiPalette,
  {
    ...colorFields({ type: "enum", values: ANSI_COLORS }),
    attributes: {
      type: "string",
      description: "Any of Bright, Dim, Underscore, Blink, Reverse, Hidden, Strikethrough and Light, with commas.",
    },
  },
);
