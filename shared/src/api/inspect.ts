import { z } from "zod";
import { LIMITS } from "../limits.ts";
import type { OptionSpecs } from "../options.ts";
import { testEventAnswerSchema } from "../protocol/agent.ts";
import { componentSchema, levelNameSchema, loggerNameSchema } from "../protocol/common.ts";
import { conditionSchema } from "../protocol/overrides.ts";
import { overrideRequestSchema } from "./overrides.ts";
import { fieldWithProtoKey, PROTO_KEY_MESSAGE } from "./proto-key.ts";

/** Each of these routes asks one instance: this one, or else any that is connected. The answer names it. */
export const instanceParamsSchema = z.object({ instance: z.string().min(1).max(200).optional() });

const messageSchema = z.string().max(10_000);

function parseJson(text: unknown, context: z.RefinementCtx): unknown {
  try {
    const value = typeof text === "string" ? JSON.parse(text) : text;
    if (fieldWithProtoKey(value)) context.addIssue(PROTO_KEY_MESSAGE);
    return value;
  } catch {
    return text;
  }
}

/** `GET $S/route` */
export const routeParamsSchema = instanceParamsSchema.extend({
  /** The root when absent. */
  logger: z.string().max(LIMITS.loggerNameLength).optional(),
  level: levelNameSchema,
  /** These two settle the steps that depend on the event. */
  message: messageSchema.optional(),
  /** A JSON object. */
  context: z.preprocess(parseJson, conditionSchema).optional(),
});

/** `depends`: on something about the event that the question left open. */
export const verdictSchema = z.enum(["yes", "no", "depends"]);
export type Verdict = z.infer<typeof verdictSchema>;

export const fixSchema = z.object({
  /** For a button: "Set DEBUG on shop.payments". */
  label: z.string(),
  /** For `POST $S/overrides`. */
  request: overrideRequestSchema,
});
export type Fix = z.infer<typeof fixSchema>;

export const routeStepSchema = z.object({
  /**
   * In this order: `level`, each overridden `statement`, the repository `threshold`, the `console`'s buffer; then from the logger towards the root
   * each `appender` (followed by those it forwards to), each one that an override has `detached`, and the `additivity`
   * break; `nowhere` if there is no appender at all.
   */
  kind: z.enum(["level", "statement", "threshold", "console", "appender", "detached", "additivity", "nowhere"]),
  /** Whether the event comes this far. */
  reached: verdictSchema,
  /** Whether this step lets it through, or would if it came. */
  passes: verdictSchema,
  /** One sentence for people. */
  summary: z.string(),
  /** The logger that supplies the level, holds the appender or breaks additivity. */
  logger: loggerNameSchema.optional(),
  appender: z.string().optional(),
  /** The appenders that forward to it, outermost first. */
  via: z.array(z.string()).optional(),
  /** What in an appender stops the event, or may. */
  cause: z.enum(["threshold", "filter"]).optional(),
  /** The override behind this step. */
  overrideId: z.string().optional(),
  /** Absent where nothing needs fixing, or the agent would refuse. */
  fix: fixSchema.optional(),
});
export type RouteStep = z.infer<typeof routeStepSchema>;

export const routeSchema = z.object({
  logger: loggerNameSchema,
  level: z.string(),
  /** Whether the console gets the event. */
  buffered: verdictSchema,
  /** Whether any appender writes it. */
  written: verdictSchema,
  steps: z.array(routeStepSchema),
});
export type RouteExplanation = z.infer<typeof routeSchema>;

export const routeAnswerSchema = routeSchema.extend({ instance: z.string() });
export type RouteAnswer = z.infer<typeof routeAnswerSchema>;

/** `POST $S/test-event` logs a real event. */
export const testEventRequestSchema = z.strictObject({
  ...instanceParamsSchema.shape,
  logger: loggerNameSchema,
  level: levelNameSchema,
  message: messageSchema.optional(),
  context: conditionSchema.optional(),
});
export type ApiTestEventRequest = z.infer<typeof testEventRequestSchema>;

export const testEventResultSchema = testEventAnswerSchema.extend({ instance: z.string(), message: z.string() });
export type TestEventResult = z.infer<typeof testEventResultSchema>;

const descriptionsSchema = z.array(
  z.object({
    type: z.string(),
    description: z.string().optional(),
    options: z.record(z.string(), z.looseObject({ type: z.string() })) as unknown as z.ZodType<OptionSpecs>,
    usesLayout: z.boolean().optional(),
    forwards: z.boolean().optional(),
    refusal: z.string().optional(),
  }),
);

/** `GET $S/catalog`: the types that an instance has, with their options. */
export const catalogSchema = z.object({
  instance: z.string(),
  appenders: descriptionsSchema,
  layouts: descriptionsSchema,
  filters: descriptionsSchema,
  evaluators: descriptionsSchema.optional(),
});
export type ApiCatalog = z.infer<typeof catalogSchema>;

/** `POST $S/preview`. A layout that the instance cannot use gets a 422 that says why. */
export const previewRequestSchema = z.strictObject({
  ...instanceParamsSchema.shape,
  layout: componentSchema,
  logger: loggerNameSchema.optional(),
});
export type PreviewRequest = z.infer<typeof previewRequestSchema>;

/** `sample`: the instance had no recent event, so one was made up. */
export const previewSchema = z.object({ instance: z.string(), text: z.string(), sample: z.boolean() });
export type Preview = z.infer<typeof previewSchema>;

/** `GET $S/configuration` answers with the file itself. */
export const configurationParamsSchema = instanceParamsSchema.extend({
  format: z.enum(["xml", "json"]).default("xml"),
});

export const differenceSchema = z.object({
  /** `appender`: one that an override created. `extraLevel`: console-only, conditional or a flight recorder. */
  setting: z.enum([
    "level",
    "extraLevel",
    "statement",
    "additivity",
    "appenders",
    "threshold",
    "filters",
    "layout",
    "appender",
  ]),
  /** With neither of these two, it is about the repository. */
  logger: loggerNameSchema.optional(),
  appender: z.string().optional(),
  /** As text for people; `null` where the application set nothing. */
  configured: z.string().nullable(),
  effective: z.string(),
  /** Whether a configuration file can say it. */
  exported: z.boolean(),
});
export type Difference = z.infer<typeof differenceSchema>;

/** `GET $S/differences`: what overrides have changed on an instance. */
export const differenceListSchema = z.object({
  instance: z.string(),
  differences: z.array(differenceSchema),
  /** Whether `GET $S/configuration` works for this instance. */
  exportable: z.boolean(),
  /** The environment variables that stand for secrets in the export. */
  placeholders: z.array(z.string()),
});
export type DifferenceList = z.infer<typeof differenceListSchema>;
