import { z } from "zod";
import { STATEMENT_LENGTH } from "../statements/text.ts";
import type { ErrorInfo, JsonObject } from "../values.ts";
import { levelNameSchema } from "./common.ts";

/** Parsed JSON needs no look inside. A record would copy each key, for every event of a tail, and drop `__proto__`. */
const jsonObjectSchema = z
  .custom<JsonObject>((value) => typeof value === "object" && value !== null && !Array.isArray(value), "Not an object")
  .meta({ type: "object" });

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
  /** The text of its statement, where masking the message would not give it. */
  template: z.string().max(STATEMENT_LENGTH).optional(),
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
