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
  q: z.string().default("").describe('A query, such as `level>=warn userId:u7 "card declined"`.'),
  limit: z.coerce.number().int().min(1).max(LIMITS.searchResults).default(100),
  logger: z.string().max(LIMITS.loggerNameLength).optional().describe("Narrows to this logger and its descendants."),
  instance: z.string().max(200).optional(),
  buffer: z.string().max(200).optional().describe("A Memory appender's name, in place of the agent's own buffer."),
  from: z.iso.datetime({ offset: true }).optional().describe("Inclusive."),
  to: z.iso.datetime({ offset: true }).optional().describe("Exclusive."),
  cursor: z.string().max(1000).optional().describe("A `nextCursor` from the page before."),
  histogramMs: z.coerce
    .number()
    .int()
    .min(100)
    .optional()
    .describe("Also count every match, in buckets of this many milliseconds. Ignored with `cursor`."),
});
export type SearchParams = z.infer<typeof searchParamsSchema>;

export const searchResultSchema = z.object({
  events: z.array(apiEventSchema).describe("Newest first."),
  nextCursor: z.string().nullable(),
  unanswered: unansweredSchema,
  reasons: z.record(z.string(), z.string()).optional().describe("Why, by instance."),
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
  instance: z.string().max(200).describe("With `time` and `seq`, the event's own."),
  time: z.iso.datetime({ offset: true }),
  seq: z.coerce.number().int().nonnegative(),
  buffer: z.string().max(200).optional(),
  before: z.coerce.number().int().min(0).max(500).default(50).describe("How many older events."),
  after: z.coerce.number().int().min(0).max(500).default(50),
});
export type ContextParams = z.infer<typeof contextParamsSchema>;

export const eventContextSchema = z.object({
  events: z.array(apiEventSchema).describe("Newest first, with the event itself."),
  found: z.boolean().describe("False when the event itself has left the buffer."),
  moreBefore: z.boolean(),
  moreAfter: z.boolean(),
});
export type EventContext = z.infer<typeof eventContextSchema>;

/** `DELETE $S/buffers/:buffer[?instance=]` empties a Memory appender. `GET $S/stats` lists them. */
export const bufferClearedSchema = z.object({ cleared: z.number(), unanswered: unansweredSchema });
export type BufferCleared = z.infer<typeof bufferClearedSchema>;
