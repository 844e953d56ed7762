import { z } from "zod";
import { type Route, route } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import type { Overrides } from "../overrides/overrides.ts";
import { apiFor } from "./api.ts";
import { McpCaller } from "./caller.ts";

/** `routes` are those of the other features, which the tools read through. */
export const mcpRoutes: Feature<{ overrides: Overrides; routes: readonly Route[] }> = (context) => [
  route({
    method: "post",
    path: "/mcp",
    summary: "The Model Context Protocol, for coding agents",
    description: "Streamable HTTP with no session. Only an operator is offered the tools that turn DEBUG on and off.",
    tag: "Integrations",
    access: { role: "viewer", in: "anywhere" },
    body: z.unknown(),
    produces: ["application/json"],
    async handle({ caller: { identity }, body, signal, request, response }) {
      // The SDK is large, and many servers never need it.
      const { serveMcp } = await import("./server.ts");
      const caller = new McpCaller(identity);
      const api = apiFor(context, context.routes, caller, signal);
      await serveMcp({ caller, api, overrides: context.overrides, signal }, request, body, response);
    },
  }),
];
