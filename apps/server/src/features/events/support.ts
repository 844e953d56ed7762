import type { Query } from "@logtiller/shared/query/ast";
import { termsOf } from "@logtiller/shared/query/match";
import type { Agent } from "../../agents/presence.ts";

/** Why an agent must not be sent this request, if it predates it. The server then answers in its place. */
export function whyUnsupported({ capabilities }: Agent, request: string, query: Query): string | undefined {
  if (capabilities.includes("statements")) return undefined;
  if (request === "statements" || request === "properties") return `It cannot count ${request}. Upgrade the agent.`;
  return termsOf(query, "statement").length > 0 ? "It cannot search by statement. Upgrade the agent." : undefined;
}
