import { z } from "zod";

/** An `application/problem+json` answer (RFC 9457). */
export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.number(),
  /** A sentence for people, which names the field at fault. */
  detail: z.string(),
  /** `start` and `end` point into the field's text, for a query. */
  errors: z
    .array(
      z.object({ field: z.string(), message: z.string(), start: z.number().optional(), end: z.number().optional() }),
    )
    .optional(),
});
export type Problem = z.infer<typeof problemSchema>;
