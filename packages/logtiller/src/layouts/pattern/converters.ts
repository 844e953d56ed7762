import { type ErrorInfo, errorText } from "@logtiller/shared/values";
import type { CallerLocation, LogEvent } from "../../core/event.ts";
import { captureCallers } from "../../core/location.ts";
import { processWide } from "../../core/process-wide.ts";
import type { Zone } from "../../format/date.ts";
import { NULL_TEXT, valueText } from "../../format/value-text.ts";
import { domainOf, propertyOf, threadOf, userNameOf } from "../origin.ts";
import { dateConverter } from "./date-converter.ts";

export type Convert = (event: LogEvent) => string;

export interface Converter {
  /** Text instead of a function is a literal, which takes no width. */
  create(option: string | undefined): Convert | string;
  /** Its text is the same for all events of one time, level, logger and thread. */
  readonly heading?: boolean;
  readonly needsLocation?: boolean;
  readonly rendersError?: boolean;
}

export const UNKNOWN_PLACE = "?";

function countIn(option: string | undefined): number {
  return /^\s*\+?\d{1,9}\s*$/.test(option ?? "") ? Number(option) : 0;
}

/** The last `count` parts of a dotted name, or all of it for zero. A final dot stays, and is not counted. */
function lastParts(name: string, count: number): string {
  if (count === 0 || name.length < 2) return name;
  let dot = name.lastIndexOf(".", name.length - 2);
  for (let kept = 1; kept < count && dot > 0; kept++) dot = name.lastIndexOf(".", dot - 1);
  return name.slice(dot + 1);
}

function dotted(read: Convert): Converter["create"] {
  return (option) => {
    const count = countIn(option);
    return count === 0 ? read : (event) => lastParts(read(event), count);
  };
}

function date(zone: Zone): Converter {
  return {
    heading: true,
    create(option) {
      const format = dateConverter(option, zone);
      let time = Number.NaN;
      let text = "";
      return (event) => {
        if (event.time !== time) {
          time = event.time;
          text = format(time);
        }
        return text;
      };
    },
  };
}

function property(key: string | undefined): Convert {
  if (key !== undefined) return (event) => valueText(propertyOf(event, key));
  return ({ properties }) => {
    const entries = Object.entries(properties).map(([name, value]) => `${name}=${valueText(value)}`);
    return `{${entries.join(", ")}}`;
  };
}

const framesOf = ({ stack = "" }: ErrorInfo) => stack.split("\n").filter((line) => /^\s+at /.test(line));

export const ERROR_PARTS = new Map<string, (error: ErrorInfo) => string>([
  ["message", (error) => error.message],
  ["stacktrace", (error) => framesOf(error).join("\n") || NULL_TEXT],
  ["targetsite", (error) => framesOf(error)[0]?.trim().slice("at ".length) ?? NULL_TEXT],
  ["source", (error) => valueText(error.properties?.source)],
  ["helplink", (error) => valueText(error.properties?.helpLink)],
]);

function exception(option: string | undefined): Convert {
  const part = option ? ERROR_PARTS.get(option.toLowerCase()) : (error: ErrorInfo) => `${errorText(error)}\n`;
  return ({ error }) => (error && part ? part(error) : "");
}

const qualified = ({ className = UNKNOWN_PLACE, method = UNKNOWN_PLACE }: CallerLocation) => `${className}.${method}`;

function placed(place: CallerLocation): string {
  return `${qualified(place)}(${place.file ?? UNKNOWN_PLACE}:${place.line ?? UNKNOWN_PLACE})`;
}

function caller(read: (place: CallerLocation) => string | number | undefined): Converter {
  return { needsLocation: true, create: () => (event) => String(read(event.location ?? {}) ?? UNKNOWN_PLACE) };
}

function stackTrace(describe: (place: CallerLocation) => string): Converter {
  return {
    needsLocation: true,
    create(option) {
      const depth = countIn(option) || 1;
      captureCallers(depth - 1);
      return ({ location = {} }) =>
        [location, ...(location.callers ?? [])].slice(0, depth).reverse().map(describe).join(" > ");
    },
  };
}

function sinceStart(): Convert {
  const start = Math.floor(performance.timeOrigin);
  return (event) => String(event.time - start);
}

export const newline = (option: string | undefined): string => (option?.toUpperCase() === "DOS" ? "\r\n" : "\n");

/** None of these may read the environment, since the console can supply a pattern. */
const BUILT_IN: Readonly<Record<string, Converter>> = {
  literal: { create: (option) => option ?? "" },
  "n newline": { create: newline },
  "m message": { create: () => (event) => event.message },
  "p level": { heading: true, create: () => (event) => event.level.name },
  "c logger": { heading: true, create: dotted((event) => event.logger) },
  "t thread": { heading: true, create: () => threadOf },
  "d date": date("local"),
  "utcdate utcDate UtcDate": date("utc"),
  "r timestamp": { heading: true, create: sinceStart },
  "P property properties X mdc": { create: property },
  "x ndc": { create: () => property("NDC") },
  exception: { rendersError: true, create: exception },
  "a appdomain": { create: () => domainOf },
  "u identity": { create: () => (event) => event.identity ?? "" },
  "w username": { create: () => userNameOf },
  "C class type": { needsLocation: true, create: dotted((event) => event.location?.className ?? UNKNOWN_PLACE) },
  "M method": caller((place) => place.method),
  "F file": caller((place) => place.file),
  "L line": caller((place) => place.line),
  "l location": caller(placed),
  stacktrace: stackTrace(qualified),
  stacktracedetail: stackTrace(placed),
  "aspnet-cache aspnet-context aspnet-request aspnet-session": { create: () => () => "NOT AVAILABLE" },
};

const registered = processWide("converters", () => new Map<string, Converter>());

/** Every converter by each of its names. The application's own replace built-in ones. */
export function knownConverters(): Map<string, Converter> {
  const builtIn = Object.entries(BUILT_IN).flatMap(([names, converter]) =>
    names.split(" ").map((name) => [name, converter] as const),
  );
  return new Map([...builtIn, ...registered]);
}

/** The converter that a type name such as `Shop.Logging.TenantPatternConverter` stands for: here, `tenant`. */
export function converterOfType(type: string): Converter | undefined {
  const full = type.replace(/,.*/s, "").trim();
  const short = full.slice(Math.max(full.lastIndexOf("."), full.lastIndexOf("+")) + 1);
  const known = knownConverters();
  const wanted = [full, short, short.replace(/(Pattern)?(Layout)?Converter$/i, "")].map((name) => name.toLowerCase());
  return known.get(full) ?? [...known].findLast(([name]) => wanted.includes(name.toLowerCase()))?.[1];
}

/**
 * Adds `%name` and `%name{option}` to the patterns of later configurations. Widths apply to what `convert` returns.
 * Say `needsLocation` if it reads `event.location`.
 * @throws TypeError unless the name is a letter followed by letters, digits, `_`, `-` or `.`.
 */
export function registerConverter(
  name: string,
  convert: (event: LogEvent, option: string | undefined) => string,
  { needsLocation = false }: { readonly needsLocation?: boolean } = {},
): void {
  if (typeof name !== "string" || !/^[A-Za-z][\w.-]*$/.test(name) || typeof convert !== "function") {
    throw new TypeError('registerConverter takes a name, such as "tenant", and a function of the event');
  }
  registered.set(name, { needsLocation, create: (option) => (event) => String(convert(event, option) ?? NULL_TEXT) });
}
