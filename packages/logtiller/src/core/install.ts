import { defaultLayout } from "../layouts/default.ts";
import { AppenderSlot, type Tuning } from "./appender-slot.ts";
import type { Filter, Layout } from "./components.ts";
import { type AppenderDefinition, createComponent, createNested } from "./definitions.ts";
import { describeCause } from "./faults.ts";

/** A running appender, with what it was made from. */
export interface InstalledAppender {
  readonly definition: AppenderDefinition;
  /** As its definition has it, beneath any override. */
  readonly tuning: Tuning;
  readonly slot: AppenderSlot;
}

/**
 * Creates an appender and its parts without opening it, or only the parts if `running` can serve.
 * @throws Error that names the appender.
 */
export function buildAppender(name: string, definition: AppenderDefinition, running?: AppenderSlot): InstalledAppender {
  try {
    const { type, options, threshold, filters, layout } = definition;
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
