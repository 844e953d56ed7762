import { LIMITS } from "@logtiller/shared/limits";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { AppenderStats, LoggerStats, Stats } from "@logtiller/shared/protocol/stats";
import type { JsonObject } from "@logtiller/shared/values";
import { reportFault } from "../core/faults.ts";
import type { Libraries } from "./control/libraries.ts";
import type { Survey } from "./control/survey.ts";
import type { EventBuffer } from "./events/buffer.ts";
import { wireLevelName } from "./events/sanitizer.ts";
import type { Fault, Source, SourceCounts } from "./source.ts";

const SAMPLE_MS = 1000;
const WINDOW_MS = 5000;
const KEYS = { events: 500, bytes: 256 * 1024, most: 500, depth: 3 };

interface Sample {
  readonly start: number;
  readonly counts: ReadonlyMap<Source, SourceCounts>;
}

/** Keeps the last few seconds of the libraries' counters. */
export class Rates {
  readonly #samples: Sample[] = [];
  #sampledAt = performance.now();
  readonly #timer = setInterval(() => this.#sample(), SAMPLE_MS).unref();
  readonly #libraries: Libraries;

  constructor(libraries: Libraries) {
    this.#libraries = libraries;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  /** `mask` redacts the text of faults. */
  read(survey: Survey, mask: (text: string) => string): Pick<Stats, "loggers" | "appenders" | "faults"> {
    this.#sample();
    const seconds = Math.max(this.#sampledAt - (this.#samples[0]?.start ?? 0), SAMPLE_MS) / 1000;
    const masked = ({ time, message }: Fault) => ({ time, message: mask(message) });
    const loggers = new Map<LoggerName, LoggerStats>();
    const appenders = new Map<string, AppenderStats>();
    const faults: Fault[] = [];

    for (const source of survey.sources) {
      const history = this.#samples.flatMap(({ counts }) => counts.get(source) ?? []);
      for (const { name, events, suppressed = {}, guarded } of history.flatMap((counts) => counts.loggers)) {
        if ((name?.length ?? 0) > LIMITS.loggerNameLength) continue;
        const stats = loggers.get(name) ?? { name, rate: 0 };
        stats.rate += events / seconds;
        stats.guarded ||= guarded;
        for (const [levelName, calls] of Object.entries(suppressed)) {
          const level = wireLevelName(levelName);
          stats.suppressed ??= {};
          stats.suppressed[level] = (stats.suppressed[level] ?? 0) + calls / seconds;
        }
        if (loggers.size < LIMITS.treeLoggers) loggers.set(name, stats);
      }

      const rename = survey.namesFor(source);
      const earlier = history.flatMap((counts) => counts.appenders);
      for (const { name, dropped, lastError } of history.at(-1)?.appenders ?? []) {
        const events = earlier.reduce((sum, counts) => sum + (counts.name === name ? counts.events : 0), 0);
        const shown = rename(name);
        appenders.set(shown, {
          name: shown,
          rate: events / seconds,
          dropped,
          lastError: lastError && masked(lastError),
        });
      }
      faults.push(...(history.at(-1)?.faults ?? []).map(masked));
    }
    return {
      loggers: [...loggers.values()],
      appenders: [...appenders.values()].slice(0, 1000),
      faults: faults.slice(-50),
    };
  }

  #sample(): void {
    const now = performance.now();
    try {
      const counts = new Map(this.#libraries.sources.map((source) => [source, source.takeCounts()]));
      this.#samples.push({ start: this.#sampledAt, counts });
    } catch (cause) {
      reportFault(cause);
    }
    this.#sampledAt = now;
    while ((this.#samples[1]?.start ?? now) <= now - WINDOW_MS) this.#samples.shift();
  }
}

/** The keys of the newest events, nested ones as dotted paths. */
export function recentPropertyKeys(buffer: EventBuffer): string[] {
  const keys = new Set<string>();
  let visits = 20_000;
  const collect = (properties: JsonObject, prefix: string, depth: number) => {
    for (const key in properties) {
      if (keys.size >= KEYS.most || visits-- <= 0) return;
      const value = properties[key];
      const nested = typeof value === "object" && value !== null && !Array.isArray(value);
      if (nested && depth < KEYS.depth) collect(value as JsonObject, `${prefix}${key}.`, depth + 1);
      else keys.add(prefix + key);
    }
  };
  let event = buffer.previous(buffer.lastSeq + 1);
  for (let read = 0, bytes = 0; event && read < KEYS.events && bytes < KEYS.bytes; read++) {
    collect(event.properties, "", 1);
    bytes += buffer.bytesRead;
    event = buffer.previous(event.seq);
  }
  return [...keys].sort();
}
