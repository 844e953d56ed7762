import type { FilterType } from "../core/components.ts";

export const BUILT_IN_FILTERS: readonly FilterType[] = [];
