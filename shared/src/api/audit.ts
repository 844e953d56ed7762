import { z } from "zod";

/** A date alone is its midnight in UTC. */
const timeOrDateSchema = z.union([z.iso.datetime({ offset: true }), z.iso.date()], {
  error: "Use a date or a time, such as 2030-01-31 or 2030-01-31T09:30:00Z",
});

export const auditEntrySchema = z.object({
  id: z.string(),
  time: z.iso.datetime(),
  /** A user's or token's name, or "system". */
  actor: z.string(),
  /** Such as "override.created", "override.expired" or "token.revoked". */
  action: z.string(),
  environment: z.string().nullable(),
  service: z.string().nullable(),
  /** One sentence for people. */
  summary: z.string(),
  before: z.unknown(),
  after: z.unknown(),
  reason: z.string().nullable(),
});
export type AuditEntry = z.infer<typeof auditEntrySchema>;

const filterSchema = z.object({
  environment: z.string().optional(),
  service: z.string().optional(),
  actor: z.string().optional(),
  /** One action, or a family such as "override". */
  action: z.string().max(100).optional(),
  /** Text in the summary, reason or actor, in any letter case. */
  q: z.string().max(200).optional(),
  /** Inclusive. */
  from: timeOrDateSchema.optional(),
  /** Exclusive. */
  to: timeOrDateSchema.optional(),
});
export type AuditFilter = z.infer<typeof filterSchema>;

/** `GET /audit` */
export const auditParamsSchema = filterSchema.extend({
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  /** A `nextCursor` from the page before. */
  cursor: z
    .string()
    .regex(/^\d{1,9}$/, "Use a nextCursor from the page before")
    .optional(),
});

/** `GET /audit/export`: every match, as a download. */
export const auditExportParamsSchema = filterSchema.extend({ format: z.enum(["csv", "jsonl"]).default("csv") });

/** `GET /audit`, newest first. */
export const auditListSchema = z.object({ entries: z.array(auditEntrySchema), nextCursor: z.string().nullable() });
