import type { Appender, Filter, Layout } from "../../core/components.ts";
import type { SourceHost } from "../source.ts";

// What the console supplies sees only what the console may see. Otherwise a layout could print a secret where an
// operator can read it, and a filter could guess one letter by letter from which events get through.

export function censoredLayout(layout: Layout, { censor }: SourceHost): Layout {
  const { header, footer, rendersError, needsLocation } = layout;
  return {
    header,
    footer,
    rendersError,
    needsLocation,
    format: (event) => layout.format(censor(event)),
    formatRaw: layout.formatRaw && ((event) => layout.formatRaw?.(censor(event))),
  };
}

export function censoredFilter(filter: Filter, { censor }: SourceHost): Filter {
  return { decide: (event) => filter.decide(censor(event)) };
}

/** Changes the appender itself, which stays a Memory appender, or whatever else it is. */
export function censorAppender(appender: Appender, { censor }: SourceHost): void {
  const append = appender.append.bind(appender);
  appender.append = (event) => append(censor(event));
}
