import { compileDateFormat } from "../format/date.ts";
import { AppenderSlot, type Tuning } from "./appender-slot.ts";
import type { Filter, Layout } from "./components.ts";
import { type AppenderDefinition, createComponent, createNested } from "./definitions.ts";
import { describeCause } from "./faults.ts";

/** A running appender, with what it was made from. */
export interface InstalledAppender {
  readonly definition: AppenderDefinition;
  /** As configured, without any override. */
  readonly tuning: Tuning;
  readonly slot: AppenderSlot;
}

/** Prints what the default pattern prints, for a definition that brings no default layout. */
function fallbackLayout(): Layout {
  const date = compileDateFormat("yyyy-MM-dd HH:mm:ss,fff", "local");
  return {
    format: (event) => `${date(event.time)} ${event.level.name.padEnd(5)} ${event.logger} - ${event.message}\n`,
  };
}

/**
 * Creates an appender and its parts without opening it, or only the parts if the `running` one is kept.
 * @throws Error that names the appender.
 */
export function buildAppender(name: string, definition: AppenderDefinition, running?: AppenderSlot): InstalledAppender {
  try {
    const { type, options, threshold, filters, layout, defaultLayout = fallbackLayout } = definition;
    const tuning: Tuning = {
      threshold,
      filters: filters.map((filter) => createComponent(filter) as Filter),
      layout: layout ? (createComponent(layout) as Layout) : defaultLayout(),
    };
    const slot =
      running ?? new AppenderSlot(name, tuning, (context) => type.create(createNested(options, type.options), context));
    return { definition, tuning, slot };
  } catch (cause) {
    throw new Error(`Appender "${name}": ${describeCause(cause)}`, { cause });
  }
}
