import { z } from "zod";
import { propertiesAnswerSchema, statementCountSchema, volumeSchema } from "../protocol/counts.ts";
import { COUNT_LIMITS } from "../statements/tally.ts";
import { searchParamsSchema, searchResultSchema } from "./events.ts";

/** A search's parameters, with a `limit` on what is listed. Every match is counted, whatever the limit. */
export const countParamsSchema = searchParamsSchema.omit({ cursor: true, histogramMs: true }).extend({
  limit: searchParamsSchema.shape.limit.describe(
    `How many to list: at most ${COUNT_LIMITS.statements} statements or ${COUNT_LIMITS.properties} properties of each instance.`,
  ),
});
export type CountParams = z.infer<typeof countParamsSchema>;

const coverage = {
  instances: z.array(z.object({ id: z.string(), service: z.string() })).describe("Those that were counted."),
  ...searchResultSchema.pick({ unanswered: true, reasons: true }).shape,
};

export const statementSchema = statementCountSchema.extend({ service: z.string() });
export type Statement = z.infer<typeof statementSchema>;

/** `GET $S/statements`, and the same below an environment or a capture. */
export const statementListSchema = z.object({
  statements: z.array(statementSchema).describe("The most frequent first."),
  other: volumeSchema.pick({ count: true, bytes: true }).describe("The matches that no listed statement counts."),
  total: volumeSchema,
  trendStart: z.iso.datetime(),
  trendMs: z.number(),
  ...coverage,
});
export type StatementList = z.infer<typeof statementListSchema>;

/** `GET $S/properties`, and the same below an environment or a capture. */
export const propertyListSchema = z.object({
  count: z.number().describe("Every match."),
  properties: z.array(propertiesAnswerSchema.shape.properties.element).describe("The most common first."),
  ...coverage,
});
export type PropertyList = z.infer<typeof propertyListSchema>;
