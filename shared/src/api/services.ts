import { z } from "zod";

export const instanceSchema = z.object({
  id: z.string(),
  connected: z.boolean(),
  host: z.string(),
  pid: z.number(),
  runtime: z.string(),
  agentVersion: z.string(),
  startedAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
  capabilities: z.array(z.string()),
  /** The capture of its last words, if it crashed. */
  crashCaptureId: z.string().nullable(),
});
export type Instance = z.infer<typeof instanceSchema>;

export const serviceSchema = z.object({
  environment: z.string(),
  name: z.string(),
  instances: z.array(instanceSchema),
  activeOverrides: z.number(),
  /** What the caller may do here. */
  role: z.enum(["viewer", "operator", "admin"]),
  /** The environment's rules for overrides. */
  policy: z.object({ requireReason: z.boolean(), maxTtlMs: z.number().nullable() }),
});
export type Service = z.infer<typeof serviceSchema>;

/** `GET /services` */
export const serviceListSchema = z.object({ services: z.array(serviceSchema) });
