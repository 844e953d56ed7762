import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { errorInfoSchema, wireEventSchema } from "../protocol/events.ts";

export const apiEventSchema = wireEventSchema.extend({
  time: z.iso.datetime(),
  error: errorInfoSchema.nullable(),
  /** With `seq`, identifies the event within its buffer. */
  instance: z.string(),
  service: z.string(),
});
export type ApiEvent = z.infer<typeof apiEventSchema>;

/** An instance that was asked and gave no answer. */
export const unansweredSchema = z.array(z.string());

/** `GET $S/events`, `GET /environments/:environment/events` and `GET /captures/:id/events`. */
export const searchParamsSchema = z.object({
  q: z.string().default(""),
  limit: z.coerce.number().int().min(1).max(LIMITS.searchResults).default(100),
  /** Narrows to this logger and its descendants. */
  logger: z.string().max(LIMITS.loggerNameLength).optional(),
  instance: z.string().max(200).optional(),
  /** A Memory appender's name, in place of the agent's own buffer. */
  buffer: z.string().max(200).optional(),
  /** Inclusive. */
  from: z.iso.datetime({ offset: true }).optional(),
  /** Exclusive. */
  to: z.iso.datetime({ offset: true }).optional(),
  /** A `nextCursor` from the page before. */
  cursor: z.string().max(1000).optional(),
  /** Also count every match, in buckets of this many milliseconds. */
  histogramMs: z.coerce.number().int().min(100).optional(),
});
export type SearchParams = z.infer<typeof searchParamsSchema>;

export const searchResultSchema = z.object({
  /** Newest first. */
  events: z.array(apiEventSchema),
  nextCursor: z.string().nullable(),
  unanswered: unansweredSchema,
  /** Those that answered, and how far back each buffer reaches. */
  instances: z.array(
    z.object({
      id: z.string(),
      service: z.string(),
      lastSeq: z.number(),
      oldestTime: z.iso.datetime().nullable(),
      completeSince: z.iso.datetime().nullable(),
    }),
  ),
  histogram: z.array(z.object({ time: z.iso.datetime(), counts: z.record(z.string(), z.number()) })).optional(),
});
export type SearchResult = z.infer<typeof searchResultSchema>;
