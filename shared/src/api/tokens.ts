import { z } from "zod";
import { parseDuration } from "../duration.ts";
import { grantListSchema, grantSchema, nameSchema } from "./access.ts";

const MAX_TTL_DAYS = 3650;

const ttlSchema = z
  .string()
  .refine((text) => {
    const milliseconds = parseDuration(text) ?? 0;
    return text === "never" || (milliseconds > 0 && milliseconds <= MAX_TTL_DAYS * 86_400_000);
  }, `Use a duration such as "90d", of at most ${MAX_TTL_DAYS} days, or "never"`)
  .optional()
  .describe('How long the token lasts, such as "90d". By default it never expires.');

/** `POST /tokens`. The caller must be an admin of everything that the token reaches. */
export const tokenRequestSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("api"), name: nameSchema, ttl: ttlSchema, grants: grantListSchema }),
  z.strictObject({
    kind: z.literal("agent"),
    name: nameSchema,
    ttl: ttlSchema,
    /** When given, the only environment or service that an agent may claim with it. */
    environment: nameSchema.nullish(),
    service: nameSchema.nullish(),
  }),
]);
export type TokenRequest = z.input<typeof tokenRequestSchema>;

export const tokenSchema = z.object({
  id: z.string(),
  kind: z.enum(["api", "agent"]),
  name: z.string(),
  /** The secret's first characters, to recognise it by. */
  hint: z.string(),
  /** Empty for an agent token. */
  grants: z.array(grantSchema),
  /** An agent token's binding. */
  environment: z.string().nullable(),
  service: z.string().nullable(),
  createdBy: z.string(),
  createdAt: z.iso.datetime(),
  /** To within a few minutes. */
  lastUsedAt: z.iso.datetime().nullable(),
  /** `null` for one that never expires. */
  expiresAt: z.iso.datetime().nullable(),
});
export type Token = z.infer<typeof tokenSchema>;

/** The 201 answer, and the only time that the secret, `token`, is shown. */
export const createdTokenSchema = tokenSchema.extend({ token: z.string() });
export type CreatedToken = z.infer<typeof createdTokenSchema>;

/** `GET /tokens`, newest first. `DELETE /tokens/:id` revokes one, and closes its sockets. */
export const tokenListSchema = z.object({ tokens: z.array(tokenSchema) });
