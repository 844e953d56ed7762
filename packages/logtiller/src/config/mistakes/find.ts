// A configuration that cannot work says so when it loads. Values that are valid one by one, but would lose events or
// fail only later, are found here, for code, files and `logtiller check` alike. Nothing here opens a file or a socket.
import { type Level, OFF } from "@logtiller/shared/levels";
import type { RollingOptions } from "../../appenders/file/rolling-names.ts";
import type { Options } from "../../core/components.ts";
import { type AppenderDefinition, type ComponentDefinition, isDefinition } from "../../core/definitions.ts";
import { isRecord } from "../../core/records.ts";
import { knownConverters } from "../../layouts/pattern/converters.ts";
import type { PatternOptions } from "../../layouts/pattern/layout.ts";
import { PatternError } from "../../layouts/pattern/parse.ts";
import type { Path, Problem } from "../problems.ts";
import { isBuiltIn } from "../registry.ts";
import { checkAddresses, checkAdoNet, checkHost, checkNetSend, checkSmtp } from "./destinations.ts";
import { checkFileAppender, checkRollingFile } from "./files.ts";
import { patternMistakes } from "./patterns.ts";
import type { Warn } from "./warn.ts";

type Check = (options: Options, warn: Warn, inApplication: boolean) => void;

const checkDatagrams: Check = (options, warn) => checkHost(options, "remoteAddress", "remotePort", warn);

const checkPattern: Check = (options, warn) => {
  const { conversionPattern, converters = [] } = options as unknown as PatternOptions;
  const names = [...knownConverters().keys(), ...converters.map(({ name }) => name).filter(Boolean)];
  try {
    for (const mistake of patternMistakes(conversionPattern, names)) warn("conversionPattern", mistake);
  } catch (cause) {
    // A pattern that is past a limit is refused when it is created.
    if (!(cause instanceof PatternError)) throw cause;
  }
};

/** An empty identity or category is of use, but an appender's own pattern must print something. */
function checkMainLayout(layout: ComponentDefinition | undefined, warn: Warn): void {
  if (layout?.options.conversionPattern !== "") return;
  warn("conversionPattern", 'It is empty, so events are written as nothing. Did you mean "%message%newline"?');
}

const checkLevelRange: Check = (options, warn) => {
  const { levelMin, levelMax } = options as { levelMin?: Level; levelMax?: Level };
  if (!levelMin || !levelMax || levelMin.value <= levelMax.value) return;
  warn("levelMin", `${levelMin.name} is above levelMax, ${levelMax.name}, so every event is denied. Swap them.`);
};

/** By the name of a built-in appender, layout or filter type. */
const CHECKS: Readonly<Record<string, Check>> = {
  File: (options, warn) => checkFileAppender(options as unknown as RollingOptions, warn),
  RollingFile: (options, warn) => checkRollingFile(options as unknown as RollingOptions, warn),
  Smtp: checkSmtp,
  SmtpPickupDir: checkAddresses,
  Udp: checkDatagrams,
  RemoteSyslog: checkDatagrams,
  AdoNet: checkAdoNet,
  NetSend: checkNetSend,
  Pattern: checkPattern,
  LevelRange: checkLevelRange,
};

function checkLossyBuffer({ lossy, evaluator, lossyEvaluator }: Options, warn: Warn): void {
  const canTrigger = (given: unknown) =>
    isDefinition(given) &&
    (given.options.threshold as Level | undefined)?.value !== OFF.value &&
    given.options.interval !== 0;
  if (lossy !== true || canTrigger(evaluator) || canTrigger(lossyEvaluator)) return;
  warn(
    "lossy",
    "A lossy buffer is sent only when its evaluator triggers. Give it one, such as Level with the threshold ERROR.",
  );
}

/** Each layout, filter and evaluator within a value, with its path. */
function componentsIn(value: unknown, path: Path): [ComponentDefinition, Path][] {
  if (isDefinition(value)) return [[value, path]];
  if (Array.isArray(value)) return value.flatMap((item, index) => componentsIn(item, [...path, index]));
  return isRecord(value) ? Object.entries(value).flatMap(([key, item]) => componentsIn(item, [...path, key])) : [];
}

/** The mistakes in an appender that can be created. `inApplication` is false for `logtiller check`. */
export function findMistakes(name: string, appender: AppenderDefinition, inApplication: boolean): Problem[] {
  const { type, options, layout, filters } = appender;
  const path = ["appenders", name];
  const mistakes: Problem[] = [];
  const warnAt =
    (at: Path): Warn =>
    (option, message) =>
      void mistakes.push({ path: [...at, option], message });

  const builtIn = isBuiltIn("appender", type);
  if (builtIn) {
    CHECKS[type.type]?.(options, warnAt(path), inApplication);
    checkLossyBuffer(options, warnAt(path));
  }
  // A database driver and the options of an application's own type may be any object, with cycles.
  const parts = { ...(builtIn && options), driver: undefined, layout, filters };
  for (const [component, at] of componentsIn(parts, path)) {
    if (isBuiltIn(component.kind, component.type))
      CHECKS[component.type.type]?.(component.options, warnAt(at), inApplication);
  }
  checkMainLayout(layout, warnAt([...path, "layout"]));
  const denyAll = filters.findIndex((filter) => filter.type.type === "DenyAll");
  if (denyAll >= 0 && denyAll < filters.length - 1) {
    mistakes.push({ path: [...path, "filters", denyAll], message: "No filter after DenyAll is asked. Put it last." });
  }
  return mistakes;
}
