import type { Level } from "@logtiller/shared/levels";
import type { Layout } from "../../core/components.ts";
import { type Convert, type Converter, knownConverters } from "./converters.ts";
import { type Conversion, fitWidth, parsePattern } from "./parse.ts";

type Piece = Convert | string;

const CACHED_LOGGERS = 2000;

function pieceFor(conversion: Conversion, converter: Converter): Piece {
  const convert = converter.create(conversion.option);
  const unbounded = conversion.minWidth === 0 && conversion.maxWidth === Number.POSITIVE_INFINITY;
  return typeof convert === "string" || unbounded ? convert : (event) => fitWidth(convert(event), conversion);
}

function concatenate(pieces: readonly Piece[]): Convert {
  const converts: Convert[] = [];
  const literals = [""];
  for (const piece of pieces) {
    if (typeof piece === "string") literals[converts.length] += piece;
    else literals[converts.push(piece)] = "";
  }
  const [opening = "", ...following] = literals;
  return (event) => {
    let text = opening;
    for (let index = 0; index < converts.length; index++) {
      text += (converts[index] as Convert)(event) + following[index];
    }
    return text;
  };
}

/**
 * Lines of one logger and level have the same prefix within a millisecond. Caching it as one flat string saves running
 * its converters and joining its parts for every line.
 */
function cachedPrefix(pieces: readonly Piece[]): Convert {
  const latest = new Map<string, { time: number; level: Level; thread: string | undefined; text: string }>();
  return (event) => {
    const { time, level, logger, thread } = event;
    const known = latest.get(logger);
    if (known !== undefined && known.time === time && known.level === level && known.thread === thread) {
      return known.text;
    }
    const text = pieces.map((piece) => (typeof piece === "string" ? piece : piece(event))).join("");
    if (latest.size >= CACHED_LOGGERS) latest.clear();
    latest.set(logger, { time, level, thread, text });
    return text;
  };
}

/** @throws PatternError past a limit. */
export function compilePattern(pattern: string, converters = knownConverters()): Layout {
  const pieces: Piece[] = [];
  const used: Converter[] = [];
  let headingEnd: number | undefined;
  for (const part of parsePattern(pattern, converters.keys()).parts) {
    if (typeof part === "string") {
      pieces.push(part);
      continue;
    }
    const converter = converters.get(part.name) as Converter;
    const piece = pieceFor(part, converter);
    if (typeof piece !== "string" && !converter.heading) headingEnd ??= pieces.length;
    pieces.push(piece);
    used.push(converter);
  }
  const heading = pieces.slice(0, headingEnd);
  const worthKeeping = heading.filter((piece) => typeof piece !== "string").length > 1;
  return {
    format: concatenate(worthKeeping ? [cachedPrefix(heading), ...pieces.slice(heading.length)] : pieces),
    rendersError: used.some((converter) => converter.rendersError),
    needsLocation: used.some((converter) => converter.needsLocation),
  };
}
