import type { OptionSpecs } from "@logtiller/shared/options";
import type { Filter, FilterType } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import { valueText } from "../format/value-text.ts";
import { propertyOf } from "../layouts/origin.ts";
import { compileRegex } from "./regex/compile.ts";
import { ACCEPT_ON_MATCH, type MatchOptions, onMatch } from "./verdict.ts";

interface TextOptions extends MatchOptions {
  readonly stringToMatch?: string;
  readonly regexToMatch?: string;
}

const TEXT_OPTIONS: OptionSpecs = {
  stringToMatch: { type: "string", description: "Text to find anywhere, in the same letter case." },
  regexToMatch: { type: "string", description: "A regular expression, used instead of stringToMatch." },
  acceptOnMatch: ACCEPT_ON_MATCH,
};

function textFilter(options: TextOptions, remote: boolean, textOf: (event: LogEvent) => string): Filter {
  const { stringToMatch, regexToMatch } = options;
  if (regexToMatch === undefined) {
    return onMatch(options, (event) => stringToMatch !== undefined && textOf(event).includes(stringToMatch));
  }
  const matches = compileRegex(regexToMatch, { linear: remote });
  return onMatch(options, (event) => matches(textOf(event)));
}

export const stringMatchFilter: FilterType<TextOptions> = {
  type: "StringMatch",
  description: "Matches events by their message.",
  options: TEXT_OPTIONS,
  create: (options, { remote }) => textFilter(options, remote, (event) => event.message),
};

export const propertyFilter: FilterType<TextOptions & { key?: string }> = {
  type: "Property",
  aliases: ["Mdc"],
  description: "Matches events by one property. A missing one is the text (null).",
  options: { key: { type: "string" }, ...TEXT_OPTIONS },
  create({ key, ...options }, { remote }) {
    if (key === undefined) return { decide: () => "neutral" };
    return textFilter(options, remote, (event) => valueText(propertyOf(event, key)));
  },
};

export const ndcFilter: FilterType<TextOptions> = {
  type: "Ndc",
  description: "Matches events by their nested context.",
  options: TEXT_OPTIONS,
  create: (options, origin) => propertyFilter.create({ ...options, key: "NDC" }, origin),
};

export const loggerMatchFilter: FilterType<MatchOptions & { loggerToMatch?: string }> = {
  type: "LoggerMatch",
  description: "Matches events whose logger's name begins with some text.",
  options: { loggerToMatch: { type: "string" }, acceptOnMatch: ACCEPT_ON_MATCH },
  create: ({ loggerToMatch = "", ...options }) =>
    onMatch(options, ({ logger }) => loggerToMatch !== "" && logger.startsWith(loggerToMatch)),
};
