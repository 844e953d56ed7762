import type { Repository } from "../core/repository.ts";
import { CrashFiles } from "./captures/crash-files.ts";
import { watchForCrash } from "./captures/last-words.ts";
import { Link } from "./connection/link.ts";
import { Readiness } from "./connection/readiness.ts";
import type { Identity } from "./instance.ts";
import { fitJest } from "./jest.ts";
import { online } from "./on-demand.ts";
import type { AgentSettings } from "./options.ts";
import { Runtime } from "./runtime.ts";
import type { SourceFactory } from "./source.ts";

export interface Agent {
  /** This instance's id in the console. */
  readonly instanceId: string;
  /**
   * Becomes true once the agent has connected and applied the server's overrides; false if the server refuses it or
   * cannot be reached within a few seconds, in which case it keeps trying. Never rejects. Waiting for it is optional,
   * and keeps the process alive until it settles.
   */
  readonly ready: Promise<boolean>;
  /** Disconnects and removes every override at once, then waits for the appenders that they created to close. */
  stop(): Promise<void>;
}

/** An agent, with what only this package may do to it. */
export interface RunningAgent {
  readonly agent: Agent;
  readonly settings: AgentSettings;
  readonly stopped: boolean;
  /** @throws Error if a bridge cannot start. */
  addBridges(factories: readonly SourceFactory[]): void;
  identity(): Identity;
}

/** @throws Error if another agent holds the repository, or a bridge cannot start. */
export function runAgent(settings: AgentSettings, repository: Repository, identity?: Identity): RunningAgent {
  const runtime = new Runtime(settings, repository, identity);
  const readiness = new Readiness();
  const files = settings.lastWordsFolder === false ? undefined : new CrashFiles(settings);
  const stopWatching = files && watchForCrash(files, runtime);

  let firstConnection = true;
  const link = new Link(settings.url, {
    handshake: () => runtime.handshake(),
    failed: (refused) => readiness.attemptFailed(refused),
    connected(socket) {
      const { Session } = online();
      const session = new Session(runtime, socket, () => readiness.settle(true));
      if (firstConnection) for (const parcel of files?.waiting() ?? []) runtime.uploads.add(parcel);
      firstConnection = false;
      return () => session.close();
    },
  });

  let stopped: Promise<void> | undefined;
  const stop = () => {
    link.stop();
    stopWatching?.();
    readiness.settle(false);
    return runtime.stop();
  };
  const agent: Agent = {
    instanceId: runtime.instance.id,
    ready: readiness.promise,
    stop() {
      stopped ??= stop();
      return stopped;
    },
  };
  fitJest(agent.stop);
  return {
    agent,
    settings,
    get stopped() {
      return stopped !== undefined;
    },
    addBridges(factories) {
      for (const factory of factories) runtime.libraries.add(factory);
    },
    identity: () => ({ instanceId: agent.instanceId, lastSeq: runtime.buffer.lastSeq }),
  };
}
