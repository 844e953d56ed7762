import { z } from "zod";
import { budgetSchema, settingsSchema } from "../protocol/overrides.ts";

/** `POST $S/overrides`. Strict, so that a misspelt field cannot silently widen a change. */
export const overrideRequestSchema = z.strictObject({
  ...settingsSchema.shape,
  /** Required for a logger's settings; may be left out with `threshold`, `appender` or `create` alone. */
  logger: settingsSchema.shape.logger.optional(),
  instance: z.string().min(1).max(200).optional(),
  /** Such as "90s", "15m", "2h", "1d" or "never". 15 minutes when absent. */
  ttl: z.string().max(40).optional(),
  reason: z.string().max(1000).optional(),
  budget: budgetSchema.strict().optional(),
});
export type OverrideRequest = z.infer<typeof overrideRequestSchema>;

export const overrideSchema = settingsSchema.extend({
  id: z.string(),
  environment: z.string(),
  service: z.string(),
  instance: z.string().nullable(),
  reason: z.string().nullable(),
  budget: budgetSchema.nullable(),
  createdBy: z.string(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
  /** Time left at the moment of the answer, for a countdown that does not depend on the reader's clock. */
  remainingMs: z.number().nullable(),
  /** An instance that has just dropped its connection is `pending`, with that as its reason. */
  instances: z.array(
    z.object({ id: z.string(), state: z.enum(["applied", "pending", "failed"]), reason: z.string().optional() }),
  ),
  ended: z
    .object({
      at: z.iso.datetime(),
      cause: z.enum(["expired", "reset", "replaced", "budget", "instance-gone"]),
      detail: z.string().nullable(),
    })
    .nullable(),
});
export type Override = z.infer<typeof overrideSchema>;

/** `GET /overrides[?environment=&service=&state=active|ended]`, newest first. */
export const overrideListSchema = z.object({ overrides: z.array(overrideSchema) });

/** `PATCH /overrides/:id`: it then lasts this long from now. */
export const overrideExtensionSchema = z.strictObject({
  ttl: z.string().max(40),
  reason: z.string().max(1000).optional(),
});
