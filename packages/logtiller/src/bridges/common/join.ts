import { version as release } from "../../../package.json" with { type: "json" };
import { type Bridge, defineBridge } from "../../agent/bridge.ts";
import { RANK, type SourceFactory, type SourceHost } from "../../agent/source.ts";
import { processWide } from "../../core/process-wide.ts";
import type { Adapter, BridgeKit } from "./adapter.ts";
import { BridgeSource } from "./source.ts";

/** How to bridge one library. */
export interface Library<Own extends Adapter> {
  readonly name: string;
  /** Set where each installed copy needs an adapter of its own. */
  readonly copy?: object;
  adapt(kit: BridgeKit): Own;
}

/** Each agent's sources. Copies of this release share them, as the module formats and a bundler's chunks must. */
const sources = processWide(`bridgeSources.${release}`, () => new WeakMap<SourceHost, Map<unknown, unknown>>());

/** Hands something to the agent's adapter for a library, which is made if this is the first. */
export function joining<Own extends Adapter>(
  library: Library<Own>,
  join: (adapter: Own, kit: BridgeKit) => void,
  version?: string,
): SourceFactory {
  return (host) => {
    const own = sources.get(host) ?? new Map<unknown, unknown>();
    sources.set(host, own);
    const key = library.copy ?? library.name;
    const known = own.get(key) as BridgeSource<Own> | undefined;
    const source = known ?? new BridgeSource(library.name, host, library.adapt);
    try {
      join(source.adapter, source.kit);
    } catch (cause) {
      if (!known) source.stop();
      throw cause;
    }
    if (version) source.versions.add(version);
    own.set(key, source);
    source.attached = true;
    return source;
  };
}

/** A bridge for the application to pass to `startAgent`. `join` runs when an agent takes it. */
export function createBridge<Own extends Adapter>(
  library: Library<Own>,
  join: (adapter: Own) => void,
  version?: string,
): Bridge {
  const chosen = (adapter: Own, kit: BridgeKit) => {
    join(adapter);
    kit.promote(RANK.chosen);
  };
  return defineBridge(joining(library, chosen, version));
}
