import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { searchParamsSchema } from "./events.ts";

export const captureKindSchema = z.enum(["saved", "flight-recorder", "last-words"]);

/** `GET /captures/:id`. Its events are at `/captures/:id/events`, which takes a search's parameters. */
export const captureSchema = z.object({
  id: z.string(),
  kind: captureKindSchema,
  title: z.string(),
  environment: z.string(),
  /** `null` for one saved from a search of the whole environment. */
  service: z.string().nullable(),
  /** The services whose events it holds. A reader must be allowed to see each. */
  services: z.array(z.string()),
  /** The instance that an agent's capture came from. */
  instance: z.string().nullable(),
  /** The search that a saved one came from. */
  query: z.string().nullable(),
  /** A user's or token's name; `null` for an agent's. */
  createdBy: z.string().nullable(),
  createdAt: z.iso.datetime(),
  /** When retention removes it at the latest. */
  expiresAt: z.iso.datetime().nullable(),
  /** The times of its oldest and newest event. */
  firstTime: z.iso.datetime().nullable(),
  lastTime: z.iso.datetime().nullable(),
  eventCount: z.number(),
  bytes: z.number(),
  /** Older events were left out to fit the limits. */
  truncated: z.boolean(),
  /** Instances that did not answer the search. */
  unanswered: z.array(z.string()),
});
export type Capture = z.infer<typeof captureSchema>;

/** `POST $S/captures` and `POST /environments/:environment/captures`: runs the search, keeps its newest matches. */
export const captureRequestSchema = z.strictObject({
  ...searchParamsSchema.pick({ q: true, logger: true, instance: true, buffer: true, from: true, to: true }).shape,
  /** The query, when absent. */
  title: z.string().trim().max(200).optional(),
  limit: z.number().int().min(1).max(LIMITS.captureEvents).default(LIMITS.captureEvents),
});
export type CaptureRequest = z.input<typeof captureRequestSchema>;

export const captureListParamsSchema = z.object({
  environment: z.string().max(100).optional(),
  service: z.string().max(100).optional(),
  kind: captureKindSchema.optional(),
  limit: z.coerce.number().int().min(1).max(200).default(50),
  cursor: z.string().max(200).optional(),
});

/** `GET /captures`, newest first. `DELETE /captures/:id` answers 204. */
export const captureListSchema = z.object({
  captures: z.array(captureSchema),
  nextCursor: z.string().nullable(),
  /** The oldest captures go first when either is passed. `days` is `null` when there is no age limit. */
  retention: z.object({ days: z.number().nullable(), bytes: z.number() }),
});
export type CaptureList = z.infer<typeof captureListSchema>;
