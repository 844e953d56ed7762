import type { Notice } from "@logtiller/shared/protocol/tree";
import { describeCause } from "../core/faults.ts";
import { processWide } from "../core/process-wide.ts";
import type { SourceFactory } from "./source.ts";
import { WeakList } from "./weak-list.ts";

/** The running agent. Neither function throws. */
export interface DiscoveryListener {
  found(factory: SourceFactory): void;
  noticed(): void;
}

const MOST_NOTICES = 40;

/** The libraries and loggers that have been found in this process. It outlasts agents, and keeps no logger alive. */
const discovered = processWide("discovered", () => ({
  subjects: new WeakList<object>(),
  factories: new WeakMap<object, SourceFactory>(),
  notices: [] as Notice[],
  listener: undefined as DiscoveryListener | undefined,
}));

/** Has every agent that starts while `subject` lives run `factory`. */
export function remember(subject: object, factory: SourceFactory): void {
  if (discovered.factories.has(subject)) return;
  discovered.subjects.add(subject);
  discovered.factories.set(subject, factory);
}

/** The same, and the running agent runs it now. */
export function announce(subject: object, factory: SourceFactory): void {
  remember(subject, factory);
  discovered.listener?.found(factory);
}

export function addNotice(notice: Notice): void {
  const { notices } = discovered;
  if (notices.length >= MOST_NOTICES || notices.some(({ message }) => message === notice.message)) return;
  notices.push(notice);
  discovered.listener?.noticed();
}

export function notBridged(cause: unknown, library = "A logging library"): Notice {
  return {
    code: "not-bridged",
    message: `${library} could not be bridged, so its loggers are missing here: ${describeCause(cause)}`,
  };
}

export const discoveryNotices = (): readonly Notice[] => discovered.notices;

/** Hands over all that has been found so far, oldest first, and then each new find. @returns A function that ends it. */
export function listenToDiscovery(listener: DiscoveryListener): () => void {
  discovered.listener = listener;
  for (const subject of discovered.subjects.live()) listener.found(discovered.factories.get(subject) as SourceFactory);
  return () => {
    if (discovered.listener === listener) discovered.listener = undefined;
  };
}
