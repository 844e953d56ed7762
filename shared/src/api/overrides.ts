import { z } from "zod";
import { appenderNameSchema, levelNameSchema } from "../protocol/common.ts";
import { budgetSchema, conditionSchema, settingsSchema } from "../protocol/overrides.ts";

const appenderNamesSchema = z
  .union([appenderNameSchema, z.array(appenderNameSchema).max(50)], "Give an appender's name, or up to 50 in a list")
  .optional();

export const reasonSchema = z.string().max(1000).optional();

/** `POST $S/overrides`. Strict, so that a misspelt field cannot silently widen a change. */
export const overrideRequestSchema = z.strictObject({
  ...settingsSchema.shape,
  /** Required for a logger's settings; may be left out with `threshold`, `appender` or `create` alone. */
  logger: settingsSchema.shape.logger.optional(),
  attach: appenderNamesSchema,
  detach: appenderNamesSchema,
  appender: settingsSchema.shape.appender.unwrap().strict().optional(),
  create: settingsSchema.shape.create.unwrap().strict().optional(),
  instance: z.string().min(1).max(200).optional(),
  /** Such as "90s", "15m", "2h", "1d" or "never". 15 minutes when absent. */
  ttl: z.string().max(40).optional(),
  reason: reasonSchema,
  budget: budgetSchema.strict().optional(),
});
export type OverrideRequest = z.infer<typeof overrideRequestSchema>;

const instanceStateSchema = z.object({
  id: z.string(),
  state: z.enum(["applied", "pending", "failed"]),
  reason: z.string().optional(),
  /** Why a change that is in force may have no effect. */
  warnings: z.array(z.string()).optional(),
  /** For a pending ending: when the override runs out there by itself, or `null` if it never does. */
  mayHoldUntil: z.iso.datetime().nullable().optional(),
  /** For a pending ending, on an instance that is not connected. */
  lastSeenAt: z.iso.datetime().optional(),
});

export const overrideSchema = settingsSchema.extend({
  id: z.string(),
  environment: z.string(),
  service: z.string(),
  instance: z.string().nullable(),
  reason: z.string().nullable(),
  budget: budgetSchema.nullable(),
  /** Shared by the overrides that were set on a whole environment in one step. */
  group: z.string().optional(),
  createdBy: z.string(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
  /** Time left at the moment of the answer, for a countdown that does not depend on the reader's clock. */
  remainingMs: z.number().nullable(),
  /**
   * While it is active: what each connected instance has made of it. Once it has ended: which instances have `applied`
   * the ending, and which are `pending` and so may still have the override in force.
   */
  instances: z.array(instanceStateSchema),
  /** While it is active: the instances that have just lost their connection. They get it if they return. */
  disconnected: z.array(z.string()).optional(),
  ended: z
    .object({
      at: z.iso.datetime(),
      cause: z.enum(["expired", "reset", "replaced", "refused", "budget", "instance-gone"]),
      detail: z.string().nullable(),
    })
    .nullable(),
});
export type Override = z.infer<typeof overrideSchema>;

/** `POST /environments/:environment/overrides`. Without a condition, one request could flood every service. */
export const environmentOverrideRequestSchema = overrideRequestSchema
  .pick({ consoleOnly: true, flightRecorder: true, ttl: true, reason: true, budget: true })
  .extend({
    logger: settingsSchema.shape.logger.default(null).describe("The root by default."),
    level: levelNameSchema,
    when: z.record(conditionSchema.keyType, conditionSchema.valueType, {
      error: ({ input }) => (input === undefined ? "A level for a whole environment needs a condition" : undefined),
    }),
  });

/** Its `id` is the `group` of its overrides, of which each service has one. */
export const environmentOverrideSchema = z.object({
  id: z.string(),
  environment: z.string(),
  overrides: z.array(overrideSchema),
});
export type EnvironmentOverride = z.infer<typeof environmentOverrideSchema>;

/** `GET /overrides` */
export const overrideFilterSchema = z.object({
  environment: z.string().optional(),
  service: z.string().optional(),
  /** `unconfirmed`: those that have ended, but that some instance may still hold. */
  state: z.enum(["active", "ended", "unconfirmed"]).default("active"),
  /** Of ended ones; the others are all listed. */
  limit: z.coerce.number().int().min(1).max(1000).default(100),
});

/** Newest first. */
export const overrideListSchema = z.object({ overrides: z.array(overrideSchema) });

/** `PATCH /overrides/:id`: it then lasts this long from now. */
export const overrideExtensionSchema = z.strictObject({
  ttl: z.string().max(40),
  reason: reasonSchema,
});

/** Strict, so that an attempt to narrow a reset is refused rather than ignored. */
export const resetParamsSchema = z.strictObject({ reason: reasonSchema });

/** Without `instance`, it dismisses every instance that is not connected. */
export const dismissalSchema = z.strictObject({ instance: overrideRequestSchema.shape.instance, reason: reasonSchema });
