import { pickAgents } from "../../agents/pick.ts";
import { endpoint, route } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import { StatsCollector } from "../stats/collector.ts";
import { mergeAppenders } from "./merge.ts";
import type { Trees } from "./trees.ts";

const common = {
  tag: "Services",
  access: { role: "viewer", in: "service" },
} as const;

export const loggerRoutes: Feature<{ trees: Trees }> = ({ agents, cluster, trees }) => {
  const stats = new StatsCollector({ agents, cluster });
  return [
    route({
      ...endpoint("GET $S/loggers"),
      ...common,
      summary: "The logger tree, merged over the connected instances",
      description: "Each logger has the state that most instances have, and `differences` where others disagree.",
      handle({ service, query: { instance } }) {
        pickAgents(agents, service, instance);
        return trees.merged(service, instance);
      },
    }),
    route({
      ...endpoint("GET $S/appenders"),
      ...common,
      summary: "The appenders, and where each is attached",
      async handle({ service, query: { instance } }) {
        pickAgents(agents, service, instance);
        const views = await trees.views(service, { instance });
        return { appenders: mergeAppenders(views), unanswered: trees.missingFrom(views, service, instance) };
      },
    }),
    route({
      ...endpoint("GET $S/stats"),
      ...common,
      summary: "Event rates, drops and buffers, summed over the instances",
      handle: ({ service, query }) => stats.collect(service, query.instance),
    }),
  ];
};
