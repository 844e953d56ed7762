import { appenderListSchema, loggerListSchema, serviceStatsSchema } from "@logtiller/shared/api/loggers";
import { z } from "zod";
import { pickAgents } from "../../agents/pick.ts";
import { route, SERVICE } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import { StatsCollector } from "../stats/collector.ts";
import { mergeAppenders } from "./merge.ts";
import type { Trees } from "./trees.ts";

const common = {
  method: "get",
  tag: "Services",
  access: { role: "viewer", in: "service" },
  query: z.object({ instance: z.string().max(200).optional().describe("Only this instance") }),
} as const;

export const loggerRoutes: Feature<{ trees: Trees }> = ({ agents, trees }) => {
  const stats = new StatsCollector(agents);
  return [
    route({
      ...common,
      path: `${SERVICE}/loggers`,
      summary: "The logger tree, merged over the connected instances",
      description: "Each logger has the state that most instances have, and `differences` where others disagree.",
      response: loggerListSchema,
      handle({ service, query: { instance } }) {
        pickAgents(agents, service, instance);
        return trees.merged(service, instance);
      },
    }),
    route({
      ...common,
      path: `${SERVICE}/appenders`,
      summary: "The appenders, and where each is attached",
      response: appenderListSchema,
      async handle({ service, query: { instance } }) {
        pickAgents(agents, service, instance);
        return { appenders: mergeAppenders(await trees.views(service, { instance })) };
      },
    }),
    route({
      ...common,
      path: `${SERVICE}/stats`,
      summary: "Event rates, drops and buffers, summed over the instances",
      response: serviceStatsSchema,
      handle: ({ service, query }) => stats.collect(pickAgents(agents, service, query.instance)),
    }),
  ];
};
