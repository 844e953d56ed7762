import type { JsonObject } from "@logtiller/shared/values";
import { NO_PROPERTIES } from "../../core/freeze.ts";
import type { LineParser, SourceEvent, SourceLine } from "../source.ts";

export function parseLine({ time, level, logger, template, text, context, parse }: SourceLine): SourceEvent {
  const { message, properties, error } = parse(text, context);
  return { time, level, logger, message, template, properties, error };
}

const parseMessage: LineParser = (message, properties) => ({ message, properties });
const parseMessageAndError: LineParser = (text, properties) => ({ ...JSON.parse(text), properties });

/** The reverse of `parseLine`, for a library that has no line of its own to keep. */
export function lineOfEvent(event: SourceEvent): SourceLine {
  const { time, level, logger, template, message, properties: context, error } = event;
  if (!error) return { time, level, logger, template, text: message, context, parse: parseMessage };
  return {
    time,
    level,
    logger,
    template,
    text: JSON.stringify({ message, error }),
    context,
    parse: parseMessageAndError,
  };
}

/** Joins a line and its context into one text: the context as JSON, a line break, and the line. */
export class Packer {
  /** The events of one request share their context. */
  #context = NO_PROPERTIES;
  #packed = "\n";

  pack({ text, context }: SourceLine): string {
    if (context !== this.#context) {
      this.#packed = context === NO_PROPERTIES ? "\n" : `${JSON.stringify(context)}\n`;
      this.#context = context;
    }
    return this.#packed + text;
  }
}

export function unpack(packed: string, parse: LineParser): ReturnType<LineParser> {
  const split = packed.indexOf("\n");
  const context: JsonObject = split === 0 ? NO_PROPERTIES : JSON.parse(packed.slice(0, split));
  return parse(packed.slice(split + 1), context);
}
