import { compileQuery, type QueryEvent } from "../match.ts";
import { compileRegex, parseCheckedQuery } from "../re2.ts";

export function finds(text: string, event: Partial<QueryEvent>): boolean {
  const matches = compileQuery(parseCheckedQuery(text), { instance: "web-1", now: 0, compileRegex });
  return matches({ time: 0, levelValue: 40_000, logger: "app", message: "", properties: {}, ...event });
}
