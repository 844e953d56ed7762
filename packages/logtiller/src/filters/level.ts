import { ALL, type Level, OFF } from "@logtiller/shared/levels";
import type { FilterType } from "../core/components.ts";
import { ACCEPT_ON_MATCH, type MatchOptions, onMatch } from "./verdict.ts";

export const levelMatchFilter: FilterType<MatchOptions & { levelToMatch?: Level }> = {
  type: "LevelMatch",
  description: "Matches events of exactly one level.",
  options: { levelToMatch: { type: "level" }, acceptOnMatch: ACCEPT_ON_MATCH },
  create: (options) => onMatch(options, ({ level }) => level.value === options.levelToMatch?.value),
};

export const levelRangeFilter: FilterType<MatchOptions & { levelMin?: Level; levelMax?: Level }> = {
  type: "LevelRange",
  description: "Denies events outside a range of levels.",
  options: {
    levelMin: { type: "level" },
    levelMax: { type: "level" },
    acceptOnMatch: { ...ACCEPT_ON_MATCH, description: "Whether an event in the range skips the later filters." },
  },
  create({ levelMin = ALL, levelMax = OFF, acceptOnMatch }) {
    const inside = acceptOnMatch ? "accept" : "neutral";
    return { decide: ({ level }) => (level.value < levelMin.value || level.value > levelMax.value ? "deny" : inside) };
  },
};
