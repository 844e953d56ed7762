import { types } from "node:util";
import { processWide } from "../core/process-wide.ts";
import { repository } from "../core/repository.ts";
import type { AgentSettings } from "./options.ts";
import { type Agent, type RunningAgent, runAgent } from "./start.ts";

/** `agent` is the one that `logtiller/register` started, which every release stops before it starts the application's. */
const slot = processWide<{ agent?: Pick<Agent, "stop">; current?: RunningAgent }>("preloadedAgent", () => ({}));

const describe = ({ sources: _, ...settings }: AgentSettings) =>
  JSON.stringify(settings, (_key, value) => (types.isRegExp(value) ? String(value) : value));

export function startPreloaded(settings: AgentSettings): void {
  if (slot.current && !slot.current.stopped) return;
  slot.current = runAgent(settings, repository);
  slot.agent = slot.current.agent;
}

/**
 * Starts the application's agent. It takes over from a preloaded one as the same instance. If it is running already, as
 * after a hot reload, it only takes the new bridges.
 * @throws Error if it is running with other settings.
 */
export function startOrExtend(settings: AgentSettings): Agent {
  const current = slot.current?.stopped ? undefined : slot.current;
  if (current && !slot.agent) {
    if (describe(current.settings) !== describe(settings)) {
      throw new Error("An agent is already running in this process, with other options. Stop it first.");
    }
    current.addBridges(settings.sources);
    return current.agent;
  }
  void slot.agent?.stop();
  slot.agent = undefined;
  slot.current = runAgent(settings, repository, current?.identity());
  return slot.current.agent;
}
