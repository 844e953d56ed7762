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
  service: z.string().nullable().describe("`null` for one saved from a search of the whole environment."),
  services: z.array(z.string()).describe("The services whose events it holds. A reader must be allowed to see each."),
  instance: z.string().nullable().describe("The instance that an agent's capture came from."),
  query: z.string().nullable().describe("The search that a saved one came from, or a flight recorder's trigger."),
  createdBy: z.string().nullable().describe("A user's or token's name; `null` for an agent's."),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable().describe("When retention removes it at the latest."),
  firstTime: z.iso.datetime().nullable().describe("The times of its oldest and newest event."),
  lastTime: z.iso.datetime().nullable(),
  eventCount: z.number(),
  bytes: z.number(),
  truncated: z.boolean().describe("Older events were left out to fit the limits."),
  unanswered: z.array(z.string()).describe("Instances that did not answer the search."),
});
export type Capture = z.infer<typeof captureSchema>;

/** `POST $S/captures` and `POST /environments/:environment/captures`: runs the search, keeps its newest matches. */
export const captureRequestSchema = z.strictObject({
  ...searchParamsSchema.pick({ q: true, logger: true, instance: true, buffer: true, from: true, to: true }).shape,
  title: z.string().trim().max(200).optional().describe("The query, when absent."),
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
  retention: z
    .object({ days: z.number().nullable(), bytes: z.number() })
    .describe("The oldest captures go first when either is passed. `days` is `null` when there is no age limit."),
});
export type CaptureList = z.infer<typeof captureListSchema>;
