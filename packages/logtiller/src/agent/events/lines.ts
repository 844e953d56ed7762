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
