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
  /** Also count every match, in buckets of this many milliseconds. Ignored with `cursor`. */
  histogramMs: z.coerce.number().int().min(100).optional(),
});
export type SearchParams = z.infer<typeof searchParamsSchema>;

export const searchResultSchema = z.object({
  /** Newest first. */
  events: z.array(apiEventSchema),
  nextCursor: z.string().nullable(),
  unanswered: unansweredSchema,
  /** Why, by instance. */
  reasons: z.record(z.string(), z.string()).optional(),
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

/** `GET $S/events/context` and `GET /captures/:id/events/context`: what one instance logged around one event. */
export const contextParamsSchema = z.object({
  /** These three are the event's own. */
  instance: z.string().max(200),
  time: z.iso.datetime({ offset: true }),
  seq: z.coerce.number().int().nonnegative(),
  buffer: z.string().max(200).optional(),
  /** How many older and newer events. */
  before: z.coerce.number().int().min(0).max(500).default(50),
  after: z.coerce.number().int().min(0).max(500).default(50),
});
export type ContextParams = z.infer<typeof contextParamsSchema>;

export const eventContextSchema = z.object({
  /** Newest first, with the event itself. */
  events: z.array(apiEventSchema),
  /** False when the event itself has left the buffer. */
  found: z.boolean(),
  moreBefore: z.boolean(),
  moreAfter: z.boolean(),
});
export type EventContext = z.infer<typeof eventContextSchema>;

/** `DELETE $S/buffers/:buffer[?instance=]` empties a Memory appender. `GET $S/stats` lists them. */
export const bufferClearedSchema = z.object({ cleared: z.number(), unanswered: unansweredSchema });
export type BufferCleared = z.infer<typeof bufferClearedSchema>;
