import type { SearchParams } from "@logtiller/shared/api/events";
import type { CountParams } from "@logtiller/shared/api/statements";
import { pickAgent, pickAgents } from "../../agents/pick.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { audited } from "../audit/record.ts";
import type { Feature } from "../feature.ts";
import type { Trees } from "../loggers/trees.ts";
import { type Audience, requireEnvironment } from "./audience.ts";
import { mergeProperties, mergeStatements } from "./counts.ts";
import type { Searches } from "./search.ts";
import { toSearchResult } from "./search.ts";
import { serveTails } from "./tails.ts";

const tag = "Events";

export const eventRoutes: Feature<{ trees: Trees; searches: Searches }> = (context) => {
  const { agents, searches } = context;
  serveTails(context);

  const search = (scope: Omit<Audience, "role">, params: SearchParams, signal: AbortSignal) =>
    searches.admit(async () =>
      toSearchResult(await searches.page({ ...scope, role: "viewer", instance: params.instance }, params, signal)),
    );
  const count = <Name extends "statements" | "properties">(
    name: Name,
    scope: Omit<Audience, "role">,
    params: CountParams,
    signal: AbortSignal,
  ) =>
    searches.admit(() => searches.count(name, { ...scope, role: "viewer", instance: params.instance }, params, signal));

  return [
    route({
      ...endpoint("GET $S/events"),
      summary: "Search the events that a service's instances have buffered",
      tag,
      access: { role: "viewer", in: "service" },
      handle: ({ caller, service, query, signal }) => search({ caller, ...service }, query, signal),
    }),
    route({
      ...endpoint("GET /environments/:environment/events"),
      summary: "Search every service of an environment",
      description: "Services that the caller may not see are left out.",
      tag,
      access: { role: "viewer", in: "environment" },
      async handle({ caller, params: { environment }, query, signal }) {
        await requireEnvironment(context, environment);
        return search({ caller, environment }, query, signal);
      },
    }),
    route({
      ...endpoint("GET $S/statements"),
      summary: "Count a search's matches by the log statement that they came from",
      tag,
      access: { role: "viewer", in: "service" },
      handle: async ({ caller, service, query, signal }) =>
        mergeStatements(await count("statements", { caller, ...service }, query, signal), query.limit),
    }),
    route({
      ...endpoint("GET /environments/:environment/statements"),
      summary: "Count the statements of every service of an environment",
      tag,
      access: { role: "viewer", in: "environment" },
      async handle({ caller, params: { environment }, query, signal }) {
        await requireEnvironment(context, environment);
        return mergeStatements(await count("statements", { caller, environment }, query, signal), query.limit);
      },
    }),
    route({
      ...endpoint("GET $S/properties"),
      summary: "The most frequent values of each property among a search's matches",
      tag,
      access: { role: "viewer", in: "service" },
      handle: async ({ caller, service, query, signal }) =>
        mergeProperties(await count("properties", { caller, ...service }, query, signal), query.limit),
    }),
    route({
      ...endpoint("GET /environments/:environment/properties"),
      summary: "The most frequent property values in every service of an environment",
      tag,
      access: { role: "viewer", in: "environment" },
      async handle({ caller, params: { environment }, query, signal }) {
        await requireEnvironment(context, environment);
        return mergeProperties(await count("properties", { caller, environment }, query, signal), query.limit);
      },
    }),
    route({
      ...endpoint("GET $S/events/context"),
      summary: "What an instance logged around one event",
      tag,
      access: { role: "viewer", in: "service" },
      handle: ({ service, query, signal }) =>
        searches.admit(() => searches.around(pickAgent(agents, service, query.instance), query, signal)),
    }),
    route({
      ...endpoint("DELETE $S/buffers/:buffer"),
      summary: "Empty a Memory appender",
      tag,
      access: { role: "operator", in: "service" },
      async handle({ caller, service, params: { buffer }, query: { instance } }) {
        const asked = pickAgents(agents, service, instance);
        if (asked.length === 0) throw new HttpProblem(409, "No instance is connected, so there is nothing to clear.");
        const { answers, refusals, unanswered } = await agents.askAll(asked, "buffer.clear", { buffer });
        if (refusals[0] && refusals.length === asked.length) throw new HttpProblem(422, refusals[0].error);
        const result = {
          cleared: answers.reduce((sum, { value }) => sum + value.cleared, 0),
          unanswered: [...unanswered, ...refusals.map(({ agent }) => agent)].map(({ id }) => id),
        };
        const summary = `Cleared the Memory appender "${buffer}"${instance === undefined ? "" : ` on ${instance}`}`;
        await audited(context, (_tx, audit) =>
          audit({ ...service, actor: caller.name, action: "buffer.cleared", summary, after: result }),
        );
        return result;
      },
    }),
  ];
};
