import { randomUUID } from "node:crypto";
import type { AgentRequests, Reply } from "@logtiller/shared/protocol/agent";
import type { Query } from "@logtiller/shared/query/ast";
import { usesRegex } from "@logtiller/shared/query/match";
import type { AgentHub } from "../../agents/hub.ts";
import { type Agent, BEHIND_FIRST_RELEASE } from "../../agents/presence.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { inBatches } from "../../lib/pacing.ts";
import { whyUnsupported } from "./support.ts";

/** Everyone waits this long for a frozen instance, so only what is slow gets more. A count reads every event. */
const ANSWER_MS = { plain: 3000, count: 8000, regex: 15_000 };

export type Count = "statements" | "properties";
export type AnswerTo<Name extends keyof AgentRequests> = AgentRequests[Name]["answer"];
type Ask = <Name extends "search" | Count>(
  agent: Agent,
  name: Name,
  request: Omit<AgentRequests[Name]["request"], "id">,
) => Promise<Reply<AnswerTo<Name>> | undefined>;

export function answerMs(name: "search" | Count, query: Query): number {
  return ANSWER_MS[usesRegex(query) ? "regex" : name === "search" ? "plain" : "count"];
}

/** Gives `work` a way to ask agents, which are told to stop when the client has gone or they take too long. */
export async function cancellable<Result>(
  agents: AgentHub,
  signal: AbortSignal,
  work: (ask: Ask) => Promise<Result>,
): Promise<Result> {
  const waiting = new Map<string, Agent>();
  let abandon = () => {};
  const abandoned = new Promise<never>((_, reject) => {
    abandon = () => reject(new HttpProblem(499, "The client has gone."));
  });
  if (signal.aborted) abandon();
  signal.addEventListener("abort", abandon);
  const ask: Ask = async (agent, name, request) => {
    const error = whyUnsupported(agent, name, request.query);
    if (error) return { ok: false, error };
    if (name !== "search" && agents.presence.isFirstRelease(agent.serverId))
      return { ok: false, error: BEHIND_FIRST_RELEASE };
    const id = randomUUID();
    waiting.set(id, agent);
    const timeoutMs = answerMs(name, request.query);
    const reply = await agents.ask(agent, name, { id, ...request } as AgentRequests[typeof name]["request"], timeoutMs);
    if (reply) waiting.delete(id);
    return reply;
  };
  try {
    return await Promise.race([abandoned, work(ask)]);
  } finally {
    signal.removeEventListener("abort", abandon);
    void inBatches([...waiting], ([id, agent]) => agents.tell(agent, "search.cancel", { id }));
  }
}
