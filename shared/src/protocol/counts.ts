import { z } from "zod";
import { STATEMENT_ID } from "../statements/id.ts";
import { COUNT_LIMITS } from "../statements/tally.ts";
import { STATEMENT_LENGTH } from "../statements/text.ts";
import { levelNameSchema } from "./common.ts";

const amount = z.number().nonnegative();
const epochMs = z.number().min(0).max(8.64e15);

export const statementIdSchema = z.string().regex(STATEMENT_ID, "A statement's id has 20 hexadecimal digits");

/** Rates cover the part of the searched time for which the buffer has every event. */
export const volumeSchema = z.object({
  count: amount,
  bytes: amount.describe("The size of the events as JSON."),
  consoleOnly: amount.describe("How many of them the application's appenders did not get."),
  perSecond: amount.describe("Events a second."),
  writtenBytesPerSecond: amount.describe("Of the events that the appenders got."),
});
export type Volume = z.infer<typeof volumeSchema>;

export const statementCountSchema = volumeSchema.extend({
  id: statementIdSchema,
  logger: z.string().nullable(),
  level: levelNameSchema,
  levelValue: z.number(),
  text: z.string().max(STATEMENT_LENGTH),
  example: z.string().max(STATEMENT_LENGTH).describe("The beginning of its newest event's message."),
  trend: z.array(amount).max(COUNT_LIMITS.trendBuckets).describe("Counts in steps of `trendMs` from `trendStart`."),
});
export type StatementCount = z.infer<typeof statementCountSchema>;

export const statementsAnswerSchema = z.object({
  /** The most frequent first. */
  statements: z.array(statementCountSchema).max(COUNT_LIMITS.statements),
  /** Of every match, listed or not. */
  total: volumeSchema,
  /** A multiple of `trendMs`, which is 1000 times a power of two, so that the trends of instances can be added. */
  trendStart: epochMs,
  trendMs: z
    .number()
    .min(1000)
    .max(2 ** 53),
});
export type StatementsAnswer = z.infer<typeof statementsAnswerSchema>;

export const propertyCountSchema = z.object({
  key: z.string().describe("A dotted path when nested."),
  count: amount.describe("The events that have it."),
  values: z
    .array(z.object({ value: z.union([z.string(), z.number(), z.boolean(), z.null()]), count: amount }))
    .max(COUNT_LIMITS.values)
    .describe("The most frequent first."),
});
export type PropertyCount = z.infer<typeof propertyCountSchema>;

export const propertiesAnswerSchema = z.object({
  /** Every match. */
  count: amount,
  properties: z.array(propertyCountSchema).max(COUNT_LIMITS.properties),
});
export type PropertiesAnswer = z.infer<typeof propertiesAnswerSchema>;
