import { repository } from "../core/repository.ts";
import { type AgentOptions, resolveOptions } from "./options.ts";
import { preloaded } from "./preloaded.ts";
import { type Agent, runAgent } from "./start.ts";

export type { Bridge } from "./bridge.ts";
export type { Agent, AgentOptions };

/**
 * Puts this process in the Logtiller console. Returns at once and connects in the background; it never blocks a log
 * call, and never keeps a finished process alive.
 * @throws TypeError that names a missing or mistaken option; Error if an agent is running already.
 */
export function startAgent(options: AgentOptions = {}): Agent {
  const settings = resolveOptions(options);
  void preloaded.agent?.stop();
  preloaded.agent = undefined;
  return runAgent(settings, repository);
}
