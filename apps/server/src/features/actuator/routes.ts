import type { ApiLogger } from "@logtiller/shared/api/loggers";
import { overrideRequestSchema } from "@logtiller/shared/api/overrides";
import type { LoggerName } from "@logtiller/shared/logger-names";
import { type ServiceRef, serviceLabel } from "@logtiller/shared/service-ref";
import { z } from "zod";
import { HttpProblem, invalidField } from "../../errors/problem.ts";
import { route, SERVICE } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import type { Trees } from "../loggers/trees.ts";
import type { Overrides } from "../overrides/overrides.ts";

const tag = "Spring Boot Actuator";
const LOGGERS = `${SERVICE}/actuator/loggers` as const;
const ROOT = "ROOT";

const levelsSchema = z.object({ configuredLevel: z.string().nullable(), effectiveLevel: z.string() });

/**
 * Other fields are ignored, as when a script posts back what it got. A body with only other fields is refused as a
 * misspelling.
 */
const changeSchema = z
  .looseObject({ configuredLevel: z.string().min(1).max(64).nullish() })
  .refine((body) => "configuredLevel" in body || Object.keys(body).length === 0, {
    path: ["configuredLevel"],
    message: "Give a level, or null to reset it",
  });

/** This contract has its own name for the field. */
function renameLevel(error: unknown): never {
  const [first] = (error instanceof HttpProblem && error.errors) || [];
  throw first?.field === "level" ? invalidField("configuredLevel", first.message) : error;
}

/** Spring has no overrides: a level that was set at run time is the configured one. */
function toLevels({ overrideLevel, configuredLevel, effectiveLevel }: ApiLogger) {
  return { configuredLevel: overrideLevel ?? configuredLevel, effectiveLevel };
}

/** Scripts also write "root", which Logback takes, so that is the root unless a logger has this very name. */
function loggerName(name: string, loggers: readonly ApiLogger[]): LoggerName {
  const isRoot = name === ROOT || (name.toUpperCase() === ROOT && !loggers.some((logger) => logger.name === name));
  return isRoot ? null : name;
}

export const actuatorRoutes: Feature<{ trees: Trees; overrides: Overrides }> = ({ trees, overrides }) => {
  /** Spring Boot's format has no room to say that an answer is partial, but an empty one must not pass for the truth. */
  async function readTree(service: ServiceRef) {
    const tree = await trees.merged(service);
    if (tree.loggers.length > 0 || tree.unanswered.length === 0) return tree;
    throw new HttpProblem(504, `The server that holds the instances of ${serviceLabel(service)} did not answer.`);
  }

  return [
    route({
      method: "get",
      path: LOGGERS,
      summary: "A service's loggers, as Spring Boot lists them",
      tag,
      access: { role: "viewer", in: "service" },
      response: z.object({
        levels: z.array(z.string()),
        loggers: z.record(z.string(), levelsSchema),
        groups: z.object({}),
      }),
      async handle({ service }) {
        const { loggers, libraries } = await readTree(service);
        const levels = libraries.flatMap((library) => library.levels).sort((a, b) => b.value - a.value);
        const named = loggers.filter(({ name }) => name !== ROOT);
        return {
          levels: [...new Set(levels.map(({ name }) => name))],
          loggers: Object.fromEntries(named.map((logger) => [logger.name ?? ROOT, toLevels(logger)])),
          groups: {},
        };
      },
    }),
    route({
      method: "get",
      path: `${LOGGERS}/:logger`,
      summary: "One logger's levels",
      tag,
      access: { role: "viewer", in: "service" },
      response: levelsSchema,
      async handle({ service, params }) {
        const { loggers } = await readTree(service);
        const wanted = loggerName(params.logger, loggers);
        const logger = loggers.find(({ name }) => name === wanted);
        if (logger) return toLevels(logger);
        throw new HttpProblem(
          404,
          `No connected instance of ${serviceLabel(service)} has a logger "${params.logger}".`,
        );
      },
    }),
    route({
      method: "post",
      path: `${LOGGERS}/:logger`,
      summary: "Set a logger's level, or reset it with `null`",
      description: "The level is an override, so it ends after 15 minutes unless `ttl` says otherwise.",
      tag,
      access: { role: "operator", in: "service" },
      query: z.object({ ttl: overrideRequestSchema.shape.ttl, reason: overrideRequestSchema.shape.reason }),
      body: changeSchema,
      async handle({ service, params, query, body: { configuredLevel: level }, caller }) {
        const logger = loggerName(params.logger, (await trees.merged(service)).loggers);
        if (!overrideRequestSchema.shape.logger.safeParse(logger).success)
          throw invalidField("logger", "It is too long");
        if (!level) return overrides.resetLevel(service, logger, caller, query.reason);
        const { id, instances } = await overrides
          .create(service, { logger, level, ...query }, caller)
          .catch(renameLevel);
        if (instances.length === 0 || instances.some(({ state }) => state !== "failed")) return;
        // A 204 has no room to say that nothing changed.
        await overrides.reset(id, caller, "Every instance refused it");
        throw new HttpProblem(422, `Every instance refused the change: ${instances[0]?.reason}`);
      },
    }),
  ];
};
