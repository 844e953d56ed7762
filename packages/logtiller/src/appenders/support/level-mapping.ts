import type { Level } from "@logtiller/shared/levels";
import type { OptionSpec, OptionSpecs } from "@logtiller/shared/options";

export function mappingsOption(description: string, fields: OptionSpecs): OptionSpec {
  return {
    type: "list",
    aliases: ["mapping"],
    description: `${description} A mapping covers its level and those above, up to the next mapping.`,
    fields: { level: { type: "level", required: true, description: "The lowest level that it covers." }, ...fields },
  };
}

/** Finds the mapping that covers a level. Of two for the same level, the later wins. */
export function levelMapping<Mapping extends { readonly level: Level }>(
  mappings: readonly Mapping[] = [],
): (level: Level) => Mapping | undefined {
  const ascending = mappings.toSorted((a, b) => a.level.value - b.level.value);
  return ({ value }) => ascending.findLast(({ level }) => level.value <= value);
}
