import { z } from "zod";
import { noticeSchema } from "../protocol/tree.ts";
import { mistakeInTraceUrl } from "../traces.ts";

export const instanceSchema = z.object({
  id: z.string(),
  connected: z.boolean(),
  host: z.string(),
  pid: z.number(),
  runtime: z.string(),
  agentVersion: z.string(),
  /** These three are known only while it is connected. */
  applicationVersion: z.string().nullable(),
  /** The logging libraries in use, with the version of each copy where the agent knows it. */
  libraries: z.array(z.object({ name: z.string(), versions: z.array(z.string()) })),
  /** What limits this instance, such as a library that could not be bridged. */
  notices: z.array(noticeSchema),
  startedAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
  capabilities: z.array(z.string()),
  /** The capture that holds its crash dump, if it crashed. */
  crashCaptureId: z.string().nullable(),
});
export type Instance = z.infer<typeof instanceSchema>;

/** "pino 9.5.0, debug 2.6.9 and 4.4.0" */
export function describeLibraries(libraries: Instance["libraries"]): string {
  return libraries.map(({ name, versions }) => `${name} ${versions.join(" and ")}`.trimEnd()).join(", ");
}

/** An environment's rules for overrides: `GET` and `PUT /environments/:environment/policy`. */
export const policySchema = z.strictObject({
  requireReason: z.boolean(),
  /** The longest that an override may last. With a cap, none is permanent. */
  maxTtlMs: z
    .number()
    .int()
    .min(1000)
    .max(365 * 86_400_000)
    .multipleOf(1000)
    .nullable(),
  traceUrl: z
    .string()
    .trim()
    .max(2000)
    .superRefine((template, context) => {
      const message = mistakeInTraceUrl(template);
      if (message) context.addIssue({ code: "custom", message });
    })
    .nullish()
    .describe("The tracing UI's URL, with `{trace_id}`. `null` removes it, and leaving it out keeps it."),
});
export type Policy = z.infer<typeof policySchema>;

/** `GET /environments`: those that have a service or a policy. */
export const environmentListSchema = z.object({
  environments: z.array(z.object({ name: z.string(), policy: policySchema })),
});

/** `GET $S` */
export const serviceSchema = z.object({
  environment: z.string(),
  name: z.string(),
  instances: z.array(instanceSchema),
  activeOverrides: z.number(),
  /** What the caller may do here. */
  role: z.enum(["viewer", "operator", "admin"]),
  policy: policySchema,
});
export type Service = z.infer<typeof serviceSchema>;

/** `GET /services` */
export const serviceListSchema = z.object({ services: z.array(serviceSchema) });
