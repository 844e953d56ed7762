import type { FilterType } from "../core/components.ts";
import { levelMatchFilter, levelRangeFilter } from "./level.ts";
import { loggerMatchFilter, ndcFilter, propertyFilter, stringMatchFilter } from "./text.ts";

const denyAllFilter: FilterType = {
  type: "DenyAll",
  description: "Denies every event. It ends a chain of filters that accept.",
  create: () => ({ decide: () => "deny" }),
};

export const BUILT_IN_FILTERS = [
  levelRangeFilter,
  levelMatchFilter,
  loggerMatchFilter,
  stringMatchFilter,
  propertyFilter,
  ndcFilter,
  denyAllFilter,
] as readonly FilterType<never>[] as readonly FilterType[];
