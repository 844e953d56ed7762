import { activitySchema } from "@logtiller/shared/protocol/activity";
import { type AgentRequests, searchAnswerSchema, testEventAnswerSchema } from "@logtiller/shared/protocol/agent";
import { propertiesAnswerSchema, statementsAnswerSchema } from "@logtiller/shared/protocol/counts";
import { statsSchema } from "@logtiller/shared/protocol/stats";
import { z } from "zod";

const descriptionsSchema = z
  .array(
    z.object({
      type: z.string(),
      description: z.string().optional(),
      options: z.record(z.string(), z.looseObject({ type: z.string() })),
      usesLayout: z.boolean().optional(),
      forwards: z.boolean().optional(),
      refusal: z.string().optional(),
    }),
  )
  .max(1000);

function reply(value: z.ZodType) {
  return z.discriminatedUnion("ok", [
    z.object({ ok: z.literal(true), value }),
    z.object({ ok: z.literal(false), error: z.string().transform((text) => text.slice(0, 2000)) }),
  ]);
}

/** What an agent may reply to each question. */
export const REPLY_SCHEMAS: Record<keyof AgentRequests, z.ZodType> = {
  stats: reply(statsSchema),
  activity: reply(activitySchema),
  search: reply(searchAnswerSchema),
  statements: reply(statementsAnswerSchema),
  properties: reply(propertiesAnswerSchema),
  "tail.start": reply(z.object({ afterSeq: z.number().int().nonnegative() })),
  "buffer.clear": reply(z.object({ cleared: z.number().int().nonnegative() })),
  "test-event": reply(testEventAnswerSchema),
  catalog: reply(
    z.object({
      appenders: descriptionsSchema,
      layouts: descriptionsSchema,
      filters: descriptionsSchema,
      evaluators: descriptionsSchema.optional(),
    }),
  ),
  preview: reply(z.object({ text: z.string(), sample: z.boolean() })),
};

const compiledSchemas = new WeakMap<z.ZodType, z.ZodType>();

/** The same check as generated code, which is several times quicker. It is generated when it is first needed. */
export function compiled<Message>(schema: z.ZodType<Message>): z.ZodType<Message> {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, z.compile(schema));
  return compiledSchemas.get(schema) as z.ZodType<Message>;
}
