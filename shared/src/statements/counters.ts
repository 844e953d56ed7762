import type { PropertiesAnswer, PropertyCount, StatementCount, StatementsAnswer, Volume } from "../protocol/counts.ts";
import type { WireEvent } from "../protocol/events.ts";
import type { JsonObject, JsonValue } from "../values.ts";
import { statementOf } from "./id.ts";
import { COUNT_LIMITS, Tally } from "./tally.ts";

const EXAMPLE_LENGTH = 300;
const PROPERTY = { depth: 3, valueLength: 200, visitsPerEvent: 500 };

/** Takes the matches of a search one at a time, newest first. */
export interface Counter<Answer> {
  add(event: WireEvent): void;
  finish(): Answer;
}

/** The time that was searched, in milliseconds since 1970. */
export interface Period {
  readonly start: number;
  readonly end: number;
  /** Before this only some events were kept, so rates leave that part out. */
  readonly completeSince: number;
}

/** The shortest step, of 1000 times a power of two, in which a trend covers this time. */
export function trendSteps(start: number, end: number, shortestMs = 1000) {
  let trendMs = shortestMs;
  const length = () => Math.max(0, Math.floor(end / trendMs) - Math.floor(start / trendMs)) + 1;
  while (length() > COUNT_LIMITS.trendBuckets) trendMs *= 2;
  return { trendStart: Math.floor(start / trendMs) * trendMs, trendMs, length: length() };
}

export const noVolume = (): Volume => ({ count: 0, bytes: 0, consoleOnly: 0, perSecond: 0, writtenBytesPerSecond: 0 });

/** About the size of the line that a JSON layout would write. */
function sizeOf({ level, logger, message, properties, error }: WireEvent): number {
  const FRAME = 70;
  const details = JSON.stringify(properties).length + (error ? JSON.stringify(error).length : 0);
  return FRAME + level.length + (logger?.length ?? 0) + message.length + details;
}

export function statementCounter({ start, end, completeSince }: Period): Counter<StatementsAnswer> {
  const { trendStart, trendMs, length } = trendSteps(start, end);
  const seconds = Math.max(1, (end - Math.max(start, completeSince)) / 1000);
  const tally = new Tally<string, StatementCount>(4 * COUNT_LIMITS.statements);
  const total = noVolume();

  function measure(volume: Volume, { time, consoleOnly }: WireEvent, bytes: number): void {
    volume.bytes += bytes;
    if (consoleOnly) volume.consoleOnly++;
    if (time < completeSince) return;
    volume.perSecond += 1 / seconds;
    if (!consoleOnly) volume.writtenBytesPerSecond += bytes / seconds;
  }

  return {
    add(event) {
      const { id, text } = statementOf(event);
      const statement = tally.add(id, () => {
        const { logger, level, levelValue } = event;
        const example = event.message.slice(0, EXAMPLE_LENGTH);
        return { id, logger, level, levelValue, text, example, ...noVolume(), trend: new Array(length).fill(0) };
      });
      const step = Math.max(0, Math.min(Math.floor((event.time - trendStart) / trendMs), length - 1));
      statement.trend[step] = (statement.trend[step] as number) + 1;
      const bytes = sizeOf(event);
      total.count++;
      measure(statement, event, bytes);
      measure(total, event, bytes);
    },
    finish: () => ({ statements: tally.top(COUNT_LIMITS.statements), total, trendStart, trendMs }),
  };
}

type ValueCount = PropertyCount["values"][number];
type Scalar = ValueCount["value"];

/** Counts by the keys that a query uses: dotted paths, with an array standing for each of its items. */
export function propertyCounter(): Counter<PropertiesAnswer> {
  const tally = new Tally<string, { key: string; count: number; values: Tally<Scalar, ValueCount> }>(
    4 * COUNT_LIMITS.properties,
  );
  let count = 0;

  return {
    add({ properties, error }) {
      const found = new Map<string, Scalar[]>();
      let visits = PROPERTY.visitsPerEvent;
      const collect = (key: string, value: JsonValue | undefined, depth: number): void => {
        if (value === undefined || visits-- <= 0) return;
        if (typeof value !== "object" || value === null) {
          const values = found.get(key);
          if (!values) found.set(key, [value]);
          else if (!values.includes(value)) values.push(value);
        } else if (Array.isArray(value)) {
          for (const item of value) collect(key, item, depth);
        } else if (depth < PROPERTY.depth) {
          for (const name in value) collect(`${key}.${name}`, (value as JsonObject)[name], depth + 1);
        }
      };
      collect("error.name", error?.name, 1);
      for (const key in properties) collect(key, properties[key], 1);

      count++;
      for (const [key, values] of found) {
        const property = tally.add(key, () => ({ key, count: 0, values: new Tally(10 * COUNT_LIMITS.values) }));
        for (const value of values) {
          if (typeof value === "string" && value.length > PROPERTY.valueLength) continue;
          property.values.add(value, () => ({ value, count: 0 }));
        }
      }
    },
    finish: () => ({
      count,
      properties: tally
        .top(COUNT_LIMITS.properties)
        .map((property) => ({ ...property, values: property.values.top(COUNT_LIMITS.values) })),
    }),
  };
}
