import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { SourceHost } from "../../agent/source.ts";
import type { LevelScale } from "./level-scale.ts";
import type { Outlet } from "./outlet.ts";
import type { Patches } from "./patches.ts";
import { type BridgeTree, type TreeNode, UNWIRED, type Wiring } from "./tree.ts";

/** What an adapter is given to work with. */
export interface BridgeKit {
  readonly host: SourceHost;
  readonly tree: BridgeTree;
  readonly patches: Patches;
  /** Call when the application has changed a level or an outlet. */
  reconfigured(): void;
}

/** The part of a bridge that knows its library. It hooks the library when it is made. */
export interface Adapter {
  readonly library: string;
  readonly scale: LevelScale;
  /** Whether the bridge can choose the outlets of each event, which attaching, additivity and thresholds need. */
  readonly routes: boolean;
  outlets(): readonly Outlet[];
  /** The level that the library itself uses for this name; `undefined` if it has no such logger. Set for the root. */
  ownLevel(node: TreeNode): Level | undefined;
  wiring(node: TreeNode): Wiring;
  /** Looks for loggers that the library does not announce. */
  discover?(): void;
  /** Changes with any setting that the library does not announce, beyond the root's level and the outlets. */
  fingerprint?(): string;
  /** Why this outlet's threshold cannot be changed, if it cannot. */
  refuseThreshold?(outlet: string, attachedByOverride: boolean): string | undefined;
  /** Makes a real log call. `level` is spelled as the library does. */
  log(logger: LoggerName, level: string, message: string): void;
}

/** The wiring of a library whose loggers all share the root's outlets. */
export function rootWiring(node: TreeNode, outlets: readonly Outlet[]): Wiring {
  return node.parent ? UNWIRED : { additivity: true, appenders: outlets.map(({ name }) => name) };
}
