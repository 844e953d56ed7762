import { type AgentOptions, isEnabled, resolveOptions } from "./options.ts";
import { startOrExtend } from "./running.ts";
import type { Agent } from "./start.ts";

export type { Bridge } from "./bridge.ts";
export type { Agent, AgentOptions };

const DISABLED: Agent = Object.freeze({ instanceId: "", ready: Promise.resolve(false), stop: async () => {} });

/**
 * Puts this process in the Logtiller console. Returns at once and connects in the background; it never blocks a log
 * call, and never keeps a finished process alive. Called again with the same options, as after a hot reload, it adds
 * the new bridges to the running agent and returns that.
 * @throws TypeError that names a missing or mistaken option; Error if an agent is running with other options.
 */
export function startAgent(options: AgentOptions = {}): Agent {
  return isEnabled(options) ? startOrExtend(resolveOptions(options)) : DISABLED;
}
