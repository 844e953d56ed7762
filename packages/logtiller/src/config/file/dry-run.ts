import { Calendar } from "../../appenders/file/calendar.ts";
import { findEncoding } from "../../appenders/support/encodings.ts";
import type { Options } from "../../core/components.ts";
import { type AppenderDefinition, type ComponentDefinition, createComponent } from "../../core/definitions.ts";
import { describeCause } from "../../core/faults.ts";
import { buildAppender } from "../../core/install.ts";
import { converterOfType, knownConverters } from "../../layouts/pattern/converters.ts";
import { type PatternOptions, patternLayout } from "../../layouts/pattern/layout.ts";
import { unregisteredConverter } from "../mistakes/patterns.ts";
import type { Path } from "../problems.ts";
import { isBuiltIn } from "../registry.ts";
import type { FileReader } from "./reader.ts";

/** Without the `<converter>` entries for which nothing is registered. */
function usablePattern(layout: ComponentDefinition, path: Path, reader: FileReader): ComponentDefinition {
  const { converters = [] } = layout.options as unknown as PatternOptions;
  const known = knownConverters();
  const usable = converters.filter(({ name, type }, index) => {
    if (converterOfType(type) ?? known.get(name)) return true;
    return reader.warn([...path, "converters", index], unregisteredConverter(name, type));
  });
  return usable.length === converters.length
    ? layout
    : { ...layout, options: { ...layout.options, converters: usable } };
}

function dryRunComponent(given: ComponentDefinition, path: Path, reader: FileReader): ComponentDefinition | undefined {
  // Creating an application's own type may have side effects, so it gets no dry run.
  if (!isBuiltIn(given.kind, given.type)) return given;
  try {
    const definition = given.type.type === patternLayout.type ? usablePattern(given, path, reader) : given;
    createComponent(definition);
    return definition;
  } catch (cause) {
    return reader.warn(path, `${describeCause(cause)} The ${given.kind} is left out.`);
  }
}

/** Options whose values only the appender itself can judge. Each function throws for one that is unusable. */
const VALIDATORS: Readonly<Record<string, (value: string, options: Options) => unknown>> = {
  encoding: findEncoding,
  datePattern: (pattern, { rollingStyle }) =>
    pattern !== "" && (rollingStyle === "Date" || rollingStyle === "Composite") && new Calendar(pattern, "utc"),
};

/** Such a value gives way to the default, like any other unusable one, rather than costing the whole log. */
function usableOptions({ type, options }: AppenderDefinition, path: Path, reader: FileReader): Options {
  const usable = { ...options };
  for (const [option, validate] of Object.entries(isBuiltIn("appender", type) ? VALIDATORS : {})) {
    const fallback = type.options?.[option]?.default;
    try {
      if (fallback !== undefined) validate(String(options[option]), options);
    } catch (cause) {
      reader.warn([...path, option], `${describeCause(cause)} The appender uses ${fallback}.`);
      usable[option] = fallback;
    }
  }
  return usable;
}

/**
 * Creates an appender's parts and throws them away, which opens nothing, so that one bad regular expression or
 * encoding is a warning with a line rather than the end of the whole file.
 * @returns The definition without the parts that failed, or `undefined` if the appender itself did.
 */
export function dryRunAppender(
  name: string,
  given: AppenderDefinition,
  reader: FileReader,
): AppenderDefinition | undefined {
  const path = ["appenders", name];
  const definition = {
    ...given,
    options: usableOptions(given, path, reader),
    filters: given.filters.flatMap(
      (filter, index) => dryRunComponent(filter, [...path, "filters", index], reader) ?? [],
    ),
    layout: given.layout && dryRunComponent(given.layout, [...path, "layout"], reader),
  };
  try {
    if (isBuiltIn("appender", given.type)) buildAppender(name, { ...definition, filters: [], layout: undefined });
    return definition;
  } catch (cause) {
    return reader.warn(path, `${describeCause(cause)} The appender is left out.`);
  }
}
