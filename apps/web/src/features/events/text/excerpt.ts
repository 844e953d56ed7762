import type { Range } from "@logtiller/shared/query/caseless";
import { oneLine } from "../../../lib/clean-text.ts";

const LINE_CHARACTERS = 400;
/** A match further in than this may be out of sight. */
const IN_SIGHT = 100;
const KEPT = 20;

/** A message as one line. Where its first match lies far in, most of what comes before is left out. */
export function excerpt(message: string, findMatches: (text: string) => Range[]): string {
  const line = oneLine(message);
  const match = line.length > IN_SIGHT ? (findMatches(line)[0]?.start ?? 0) : 0;
  if (match <= IN_SIGHT) return oneLine(line, LINE_CHARACTERS);
  const rest = line.slice(match - KEPT).replace(/^[\udc00-\udfff]/, "");
  return oneLine(line, KEPT) + oneLine(rest, LINE_CHARACTERS);
}
