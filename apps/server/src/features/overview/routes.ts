import { LIMITS } from "@logtiller/shared/limits";
import { pickAgents } from "../../agents/pick.ts";
import { endpoint, route } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import { windowStart } from "../stats/counts.ts";
import type { Overviews } from "./overviews.ts";

const OFFLINE = { code: "offline", message: "No instance is connected, so there is nothing to count." };

export const overviewRoutes: Feature<{ overviews: Overviews }> = ({ agents, overviews }) => [
  route({
    ...endpoint("GET /overview"),
    summary: "Every service's events, warnings and errors over the last 15 minutes, troubled services first",
    tag: "Services",
    access: { role: "viewer", in: "anywhere" },
    handle: ({ caller, query }) => overviews.read(caller, query.environment),
  }),
  route({
    ...endpoint("GET $S/activity"),
    summary: "Each logger's warnings and errors over the last 15 minutes",
    tag: "Services",
    access: { role: "viewer", in: "service" },
    async handle({ service, query: { instance } }) {
      const offline = pickAgents(agents, service, instance).length === 0;
      const counts = await overviews.activity.collect({ services: [service], instance, loggers: true });
      const { loggers = [], gaps } = counts.of(service);
      const start = new Date(windowStart(counts.time)).toISOString();
      return { start, loggers: loggers.slice(0, LIMITS.treeLoggers), notices: offline ? [OFFLINE] : gaps };
    },
  }),
];
