import type { Level } from "@logtiller/shared/levels";
import type { Destination } from "../common/destination.ts";
import type { LevelScale } from "../common/level-scale.ts";
import { Patches } from "../common/patches.ts";
import type { Append, Log4jsCopy, Log4jsLevel } from "./internals.ts";

export interface AppenderDestination extends Destination {
  readonly append: Append | undefined;
  /** Of a `logLevelFilter`. */
  readonly range?: { readonly min: Log4jsLevel; readonly max: Log4jsLevel };
}

const SHOWN_OPTIONS = ["filename", "pattern", "maxLogSize", "backups", "maxLevel", "exclude"];

/** A `logLevelFilter` keeps its levels in a closure. It gives them away by comparing them with an event's. */
function rangeOf(append: Append | undefined, { levels, levelFilter }: Log4jsCopy): AppenderDestination["range"] {
  if (!append || String(append) !== String(levelFilter.configure({}, null, () => null, levels))) return undefined;
  const seen: Log4jsLevel[] = [];
  const patches = new Patches();
  for (const method of ["isLessThanOrEqualTo", "isGreaterThanOrEqualTo"]) {
    // Yes to the lower bound and no to the upper, so that nothing is written.
    patches.set(levels.prototype, method, function (this: Log4jsLevel) {
      return seen.push(this) === 1;
    });
  }
  // Older versions ask the event's level instead.
  const ask = (bound: Log4jsLevel) => seen.push(bound) === 1;
  try {
    append({ level: { isGreaterThanOrEqualTo: ask, isLessThanOrEqualTo: ask } } as unknown as Parameters<Append>[0]);
  } catch {
    // Its level is not one that log4js knows, which the application finds out at its first event.
  } finally {
    patches.undo();
  }
  const [min, max] = seen;
  return min && max && { min, max };
}

/** The appenders of the current configuration. */
export function readAppenders(copy: Log4jsCopy, scale: LevelScale): AppenderDestination[] {
  return [...copy.appenders].map(([name, append]) => {
    const settings = copy.latest?.appenders[name] ?? {};
    const range = rangeOf(append, copy);
    const shown = SHOWN_OPTIONS.filter((option) => ["string", "number"].includes(typeof settings[option]));
    return {
      name,
      type: typeof settings.type === "string" ? settings.type : range ? "logLevelFilter" : "appender",
      options: Object.fromEntries(shown.map((option) => [option, settings[option]])),
      threshold: range && scale.get(range.min.levelStr),
      forwardsTo: typeof settings.appender === "string" ? [settings.appender] : undefined,
      events: 0,
      append,
      range,
    };
  });
}

/** Hands an appender an event that has passed the threshold in force, which may be lower than its own. */
export function appendPastThreshold(
  { append, range, threshold }: AppenderDestination,
  level: Level,
): Append | undefined {
  if (!append || !range || level.value >= (threshold ?? level).value) return append;
  return (event) => {
    // The filter reads the level once; the appender behind it then sees the true one.
    let reads = 0;
    const copy = Object.assign(Object.create(Object.getPrototypeOf(event)), event);
    append(Object.defineProperty(copy, "level", { get: () => (reads++ === 0 ? range.min : event.level) }));
  };
}
