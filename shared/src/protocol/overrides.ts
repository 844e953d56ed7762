import { z } from "zod";
import { LIMITS } from "../limits.ts";
import type { Query } from "../query/ast.ts";
import { STATEMENT_LENGTH } from "../statements/text.ts";
import { appenderNameSchema, componentSchema, levelNameSchema, loggerNameSchema } from "./common.ts";
import { statementIdSchema } from "./counts.ts";

/** Counts, on each instance, the events that only this override lets through. */
export const budgetSchema = z.object({
  events: z.number().int().positive().optional(),
  perSecond: z.number().int().positive().optional(),
});
export type Budget = z.infer<typeof budgetSchema>;

/** Every key must equal the context's value, compared as text. */
export const conditionSchema = z.record(
  z.string().min(1).max(200),
  z.union([z.string().max(1000), z.number(), z.boolean()]),
);
export type Condition = z.infer<typeof conditionSchema>;

/** Which events of a statement reach the appenders. `all` also enables one that is below its logger's level. */
export const keepSchema = z.union(
  [z.enum(["none", "all"]), z.strictObject({ perSecond: z.number().int().positive() })],
  'Use "none", "all", or a rate such as { "perSecond": 5 }',
);
export type Keep = z.infer<typeof keepSchema>;

/** What an override changes. An instance applies all of it or none. `rules/settings.ts` defines each setting further. */
export const settingsSchema = z.object({
  logger: loggerNameSchema,
  level: levelNameSchema.optional(),
  /** The events that `level` or `keep: "all"` adds reach the agent's buffer, but no appender. */
  consoleOnly: z.boolean().optional(),
  /** `level` holds only where the context matches. */
  when: conditionSchema.optional(),
  /** Keeps `level` in memory only, and saves a capture when the logger or a descendant logs an ERROR. */
  flightRecorder: z.boolean().optional(),
  /** A query. The flight recorder saves a capture when an event matches it, in place of an ERROR. */
  trigger: z.string().max(LIMITS.queryLength).optional(),
  /** The webhook is told of the flight recorder's captures: with a link, or also with the event's message. */
  notify: z.enum(["link", "message"]).optional(),
  /** The id of the statement that `keep` is for. `logger` must be its own logger, not an ancestor. */
  statement: statementIdSchema.optional(),
  /** That statement's text, so that people can tell what the override does. */
  statementText: z.string().max(STATEMENT_LENGTH).optional(),
  keep: keepSchema.optional(),
  additivity: z.boolean().optional(),
  attach: z.array(appenderNameSchema).max(50).optional(),
  detach: z.array(appenderNameSchema).max(50).optional(),
  /** The repository threshold. Has nothing to do with `logger`. */
  threshold: levelNameSchema.optional(),
  /** Tunes an appender that exists. Has nothing to do with `logger`. */
  appender: z
    .object({
      name: appenderNameSchema,
      threshold: levelNameSchema.optional(),
      filters: z.array(componentSchema).max(50).optional(),
      layout: componentSchema.optional(),
    })
    .optional(),
  /** Creates an appender, which `attach` can then name. */
  create: z.object({ name: appenderNameSchema, config: componentSchema }).optional(),
});
export type OverrideSettings = z.infer<typeof settingsSchema>;

/** An override as an agent receives it. */
export interface WireOverride extends OverrideSettings {
  id: string;
  /** Set when it is for one instance. An agent ignores those for others. */
  instance?: string;
  /** Time left when the message was sent; `null` for a permanent one. */
  remainingMs: number | null;
  /**
   * Names its present term, and changes when it is extended. While it is the same, the agent keeps the earliest
   * deadline that it has been given, so that a server's clock cannot prolong an override.
   */
  term?: number;
  budget?: Budget;
  /** `trigger`, parsed. */
  triggerQuery?: Query;
}

/** The whole desired state. It replaces the one before. */
export interface OverrideSet {
  /** Grows with each change to the set. Within a connection, an agent ignores a lower one than it has. */
  revision: number;
  /** Oldest first. */
  overrides: WireOverride[];
}

export const overrideResultSchema = z.object({
  id: z.string().max(100),
  /** `exhausted`: its budget ran out. The agent says so for as long as the server lists the override. */
  state: z.enum(["applied", "failed", "expired", "exhausted"]),
  reason: z.string().max(2000).optional(),
  /** Why an applied override may have no effect, where only the agent can know it. */
  warnings: z.array(z.string().max(2000)).max(20).optional(),
});
export type OverrideResult = z.infer<typeof overrideResultSchema>;
