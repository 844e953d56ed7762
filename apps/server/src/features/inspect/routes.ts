import { explainRoute } from "@logtiller/shared/rules/explain-route";
import { configurationDifferences, exportConfiguration, isExportable } from "@logtiller/shared/rules/export-config";
import { loggerLabel } from "@logtiller/shared/rules/route/hierarchy";
import { pickAgent } from "../../agents/pick.ts";
import { HttpProblem, invalidField } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { audited } from "../audit/record.ts";
import type { Feature } from "../feature.ts";
import type { Trees } from "../loggers/trees.ts";
import type { Overrides } from "../overrides/overrides.ts";
import { snapshotOf } from "./snapshot.ts";

const tag = "Inspection";
const viewer = { role: "viewer", in: "service" } as const;
const operator = { role: "operator", in: "service" } as const;

const FILES = {
  xml: { name: "log4net.config", type: "application/xml" },
  json: { name: "logtiller.json", type: "application/json" },
};

export const inspectRoutes: Feature<{ trees: Trees; overrides: Overrides }> = (context) => [
  route({
    ...endpoint("GET $S/route"),
    summary: "Explain what would become of an event",
    description: "Each step that stops the event has a `fix`, whose `request` is an override that opens the way.",
    tag,
    access: viewer,
    async handle({ service, query: { instance: wanted, logger = null, ...event } }) {
      const { instance, tree, overrides } = await snapshotOf(context, service, wanted);
      try {
        return { instance, ...explainRoute(tree, overrides, { logger, ...event }) };
      } catch (cause) {
        throw cause instanceof RangeError ? invalidField("level", cause.message.replace(/\.$/, "")) : cause;
      }
    },
  }),
  route({
    ...endpoint("POST $S/test-event"),
    summary: "Log a real event on one instance, and learn where it went",
    tag,
    access: operator,
    async handle({ service, caller, body: { instance, ...given } }) {
      const agent = pickAgent(context.agents, service, instance);
      const event = { ...given, message: given.message ?? `Logtiller test event from ${caller.name}` };
      // Before it is sent: an instance that does not answer may still log it.
      await audited(context, (_tx, audit) =>
        audit({
          ...service,
          actor: caller.name,
          action: "test-event.sent",
          summary: `Sent a test event at ${event.level.toUpperCase()} to ${loggerLabel(event.logger)} on ${agent.id}`,
          after: { ...event, instance: agent.id },
        }),
      );
      const answer = await context.agents.demand(agent, "test-event", event);
      return { instance: agent.id, message: event.message, ...answer };
    },
  }),
  route({
    ...endpoint("GET $S/catalog"),
    summary: "The appender, layout and filter types of an instance, with their options",
    tag,
    access: viewer,
    async handle({ service, query }) {
      const agent = pickAgent(context.agents, service, query.instance);
      return { instance: agent.id, ...(await context.agents.demand(agent, "catalog", {})) };
    },
  }),
  route({
    ...endpoint("POST $S/preview"),
    summary: "Format a recent event with a layout, changing nothing",
    tag,
    access: operator,
    async handle({ service, body: { instance, ...request } }) {
      const agent = pickAgent(context.agents, service, instance);
      return { instance: agent.id, ...(await context.agents.demand(agent, "preview", request)) };
    },
  }),
  route({
    ...endpoint("GET $S/differences"),
    summary: "How an instance's effective settings differ from the application's own",
    tag,
    access: viewer,
    async handle({ service, query }) {
      const { instance, tree, overrides } = await snapshotOf(context, service, query.instance);
      const exportable = isExportable(tree);
      const placeholders = exportable ? [...exportConfiguration(tree, "json").placeholders] : [];
      return { instance, differences: configurationDifferences(tree, overrides), exportable, placeholders };
    },
  }),
  route({
    ...endpoint("GET $S/configuration"),
    summary: "An instance's effective configuration, as a log4net XML or JSON file",
    description: "Secret options are placeholders for environment variables.",
    tag,
    access: viewer,
    produces: Object.values(FILES).map(({ type }) => type),
    async handle({ service, query: { instance, format }, response }) {
      const { tree } = await snapshotOf(context, service, instance);
      if (!isExportable(tree)) {
        throw new HttpProblem(422, `${tree.libraries[0]?.name} has no configuration file that could be exported.`);
      }
      response.attachment(FILES[format].name).type(FILES[format].type).send(exportConfiguration(tree, format).text);
    },
  }),
];
