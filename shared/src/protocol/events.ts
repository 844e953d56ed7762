import { z } from "zod";
import type { ErrorInfo, JsonObject } from "../values.ts";
import { levelNameSchema } from "./common.ts";

const jsonObjectSchema = z.record(z.string(), z.unknown()) as unknown as z.ZodType<JsonObject>;

export const errorInfoSchema: z.ZodType<ErrorInfo> = z.object({
  name: z.string(),
  message: z.string(),
  stack: z.string().optional(),
  properties: jsonObjectSchema.optional(),
  get cause() {
    return errorInfoSchema.optional();
  },
  get errors() {
    return z.array(errorInfoSchema).optional();
  },
});

/** An event as an agent sends it: frozen, redacted and bounded. */
export const wireEventSchema = z.object({
  /** Counts up from 1 in each buffer of an instance. */
  seq: z.number().int().nonnegative(),
  /** Milliseconds since 1970. */
  time: z.number().min(0).max(8.64e15),
  level: levelNameSchema,
  levelValue: z.number(),
  logger: z.string().nullable(),
  message: z.string(),
  properties: jsonObjectSchema,
  error: errorInfoSchema.optional(),
  /** The application's appenders did not get it. */
  consoleOnly: z.boolean().optional(),
  truncated: z.boolean().optional(),
});
export type WireEvent = z.infer<typeof wireEventSchema>;

/** An instance's events are ordered by time, then by `seq`. */
export interface EventPosition {
  time: number;
  seq: number;
}
