import { z } from "zod";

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

/** `GET /audit`, newest first. */
export const auditListSchema = z.object({ entries: z.array(auditEntrySchema), nextCursor: z.string().nullable() });
