import type { Level } from "@logtiller/shared/levels";
import { parseQuery, QueryError } from "@logtiller/shared/query/parse";
import { ApiError } from "../../../api/client.ts";

export type Mistake = Pick<QueryError, "message" | "start" | "end">;

export function findMistake(q: string, levels: readonly Level[]): Mistake | undefined {
  try {
    parseQuery(q, { levels });
    return undefined;
  } catch (error) {
    if (error instanceof QueryError) return error;
    throw error;
  }
}

/** The mistake for which the server refused a query, if that was its reason. */
export function refusedMistake(error: Error | undefined): Mistake | undefined {
  const found = error instanceof ApiError ? error.problem.errors?.find(({ field }) => field === "q") : undefined;
  return found && { message: found.message, start: found.start ?? 0, end: found.end ?? 0 };
}
