import { ACTIVITY } from "@logtiller/shared/limits";

/** How far back the counts of events, warnings and errors reach. */
export const RECENT_MINUTES = (ACTIVITY.buckets * ACTIVITY.bucketMs) / 60_000;

export type Trouble = "errors" | "warnings";

/** The searches that find what was counted. */
export const TROUBLE_QUERIES: Record<Trouble, string> = {
  errors: `level>=error since:${RECENT_MINUTES}m`,
  warnings: `level>=warn level<error since:${RECENT_MINUTES}m`,
};
