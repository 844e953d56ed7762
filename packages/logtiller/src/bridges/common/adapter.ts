import type { Level } from "@logtiller/shared/levels";
import type { Rank, SourceHost } from "../../agent/source.ts";
import type { Destination } from "./destination.ts";
import type { Patches } from "./patches.ts";
import type { Sampler } from "./sampler.ts";
import { type BridgeTree, type TreeNode, UNWIRED, type Wiring } from "./tree.ts";

/** What an adapter is given to work with. */
export interface BridgeKit {
  readonly host: SourceHost;
  readonly tree: BridgeTree;
  readonly patches: Patches;
  readonly sampler: Sampler;
  /** Whether the events of a shared, unnamed logger are named after their source files. Never a test event. */
  namesFiles: boolean;
  /** Call when the application has changed a level or a destination. Overrides are checked again at once. */
  reconfigured(): void;
  /** Call when the tree has to be described again. Cheap. */
  changed(): void;
  /** Call with each sign that the application uses the library. The highest rank so far counts. */
  promote(rank: Rank): void;
}

/** The part of a bridge that knows its library. */
export interface Adapter {
  /** Whether the bridge can choose the destinations of each event, which attaching, additivity and thresholds need. */
  readonly routes: boolean;
  /** Lowest first, ending with the one for logging nothing. */
  levels(): readonly Level[];
  destinations(): readonly Destination[];
  /** The level that the library itself uses for this name; `undefined` if it has no such logger. */
  ownLevel(node: TreeNode): Level | undefined;
  wiring(node: TreeNode): Wiring;
  /** Looks for loggers that the library does not announce. */
  discover?(): void;
  /** Changes with any setting that the library does not announce, beyond the root's level and the destinations. */
  fingerprint?(): string;
  /** Why this destination's threshold cannot be changed, if it cannot. */
  refuseThreshold?(destination: string, attachedByOverride: boolean): string | undefined;
  /** Why this destination cannot be attached to this logger, if it cannot. */
  refuseAttach?(node: TreeNode, destination: string): string | undefined;
  /** Makes a real log call. */
  log(node: TreeNode, level: Level, message: string): void;
}

/** The wiring of a library whose loggers all share the root's destinations. */
export function rootWiring(node: TreeNode, destinations: readonly Destination[]): Wiring {
  return node.parent ? UNWIRED : { additivity: true, appenders: destinations.map(({ name }) => name) };
}
