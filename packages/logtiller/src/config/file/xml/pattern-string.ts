import { INFO } from "@logtiller/shared/levels";
import { currentContext } from "../../../core/context.ts";
import type { LogEvent } from "../../../core/event.ts";
import { NULL_TEXT, valueText } from "../../../format/value-text.ts";
import { propertyOf } from "../../../layouts/origin.ts";
import { compilePattern } from "../../../layouts/pattern/compile.ts";
import { type Converter, converterOfType, knownConverters } from "../../../layouts/pattern/converters.ts";
import { PATTERN_LIMITS, PatternError } from "../../../layouts/pattern/parse.ts";
import { patternMistakes, unregisteredConverter } from "../../mistakes/patterns.ts";
import { suggest } from "../../problems.ts";
import type { FileReader } from "../reader.ts";
import { specialFolders } from "./special-folders.ts";

export interface PatternStringContext {
  readonly reader: FileReader;
  /** The `<appSettings>` of the same file, by lower-case key. */
  readonly appSettings: ReadonlyMap<string, string>;
}

const SHARED_WITH_LAYOUTS = "literal newline date utcdate utcDate UtcDate appdomain identity username".split(" ");
const RANDOM_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

function random(option: string): string {
  const length = Math.min(/^\d+$/.test(option) ? Number(option) : 4, PATTERN_LIMITS.width);
  return Array.from({ length }, () => RANDOM_CHARACTERS[Math.floor(Math.random() * RANDOM_CHARACTERS.length)]).join("");
}

/** The converters that only a file may use, since they read the environment. */
function ownConverters({ reader, appSettings }: PatternStringContext, offset: number) {
  const converters: Record<string, (option: string, event: LogEvent) => string> = {
    env: (name) => reader.variable(name, offset),
    processid: () => String(process.pid),
    random,
    envFolderPath(name) {
      const folders = specialFolders();
      const found = Object.entries(folders).find(([key]) => key.toLowerCase() === name.toLowerCase());
      if (!found) reader.warn(offset, `There is no special folder "${name}".${suggest(name, Object.keys(folders))}`);
      return found?.[1] ?? "";
    },
    property(key, event) {
      const value = propertyOf(event, key);
      if (value === undefined && reader.inApplication) {
        reader.warn(offset, `The property "${key}" is not set. Call setGlobalContext() before configureFile().`);
      }
      return valueText(value);
    },
    appSetting(key) {
      const value = appSettings.get(key.toLowerCase());
      if (value === undefined) reader.warn(offset, `The file's <appSettings> have no "${key}".`);
      return value ?? NULL_TEXT;
    },
  };
  return Object.entries(converters).flatMap(([name, convert]) => {
    const converter: Converter = { create: (option) => (event) => convert(option?.trim() ?? "", event) };
    return [name, name.toLowerCase()].map((spelling) => [spelling, converter] as const);
  });
}

/** Evaluates log4net's PatternString, once: a pattern about the process rather than an event. */
export function expandPatternString(
  pattern: string,
  declared: readonly { readonly name: string; readonly type: string; readonly offset: number }[],
  context: PatternStringContext,
  offset: number,
): string {
  const { reader } = context;
  const layoutConverters = knownConverters();
  const converters = new Map([
    ...[...layoutConverters].filter(([name]) => SHARED_WITH_LAYOUTS.includes(name)),
    ...ownConverters(context, offset),
  ]);
  for (const { name, type, offset: declaredAt } of declared) {
    const converter = converterOfType(type) ?? layoutConverters.get(name);
    if (converter) converters.set(name, converter);
    else reader.warn(declaredAt, unregisteredConverter(name, type));
  }
  try {
    const event = { time: Date.now(), level: INFO, logger: "", message: "", properties: currentContext() };
    const text = compilePattern(pattern, converters).format(event);
    const names = [...converters.keys(), ...declared.map(({ name }) => name)];
    for (const mistake of patternMistakes(pattern, names)) reader.warn(offset, mistake);
    return text;
  } catch (cause) {
    if (!(cause instanceof PatternError)) throw cause;
    reader.warn(offset, cause.message);
    return pattern;
  }
}
