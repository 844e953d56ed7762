import { basename } from "node:path";
import { type Level, OFF } from "@logtiller/shared/levels";
import type { Destination } from "../common/destination.ts";
import { LevelScale } from "../common/level-scale.ts";
import type { Naming } from "../common/names.ts";
import type { Placement, Root, Roots } from "../common/roots.ts";
import type { TreeNode } from "../common/tree.ts";
import { BUNYAN_LEVELS, type BunyanLogger, type StreamEntry } from "./internals.ts";

export const SCALE = new LevelScale();
SCALE.learn(Object.entries(BUNYAN_LEVELS));

const NUMBERED = Object.entries(BUNYAN_LEVELS).map(([name, value]) => [value, SCALE.get(name) as Level] as const);

/** The lowest level that passes one of bunyan's numbers. */
export const levelAt = (limit: number): Level => NUMBERED.find(([value]) => value >= limit)?.[1] ?? OFF;

/** A stream at its logger's level follows an override. One above it has a threshold. */
export const thresholdOf = ({ level }: StreamEntry, logger: BunyanLogger) =>
  level > logger._level ? levelAt(level) : undefined;

/** The first logger of a name, which stands for the children that share its streams. */
export class BunyanRoot implements Root {
  readonly placement: Placement;
  readonly logger: BunyanLogger;
  naming: Naming;
  hasLogged = false;
  readonly #roots: Roots<BunyanRoot>;
  readonly #destinations = new Map<object, Destination>();

  constructor(logger: BunyanLogger, naming: Naming, roots: Roots<BunyanRoot>, top: TreeNode) {
    this.placement = { node: top, scope: top };
    this.logger = logger;
    this.naming = naming;
    this.#roots = roots;
  }

  level(): Level {
    return levelAt(this.logger._level);
  }

  destinations(): Destination[] {
    return this.logger.streams.map((entry) => this.destinationOf(entry) ?? this.#describe(entry));
  }

  destinationOf({ stream }: StreamEntry): Destination | undefined {
    return this.#destinations.get(stream);
  }

  #describe(entry: StreamEntry): Destination {
    const { logger } = this;
    const { stream, name, path } = entry;
    const type = stream.fd === 1 ? "stdout" : stream.fd === 2 ? "stderr" : (entry.type ?? "stream");
    const options = path === undefined ? {} : { file: path };
    const traits = { stem: name || basename(path ?? type), type, options, threshold: thresholdOf(entry, logger) };
    const siblings = [...this.#destinations.values()].map((sibling) => sibling.name);
    const destination = {
      name: this.#roots.nameDestination(this, traits, siblings),
      type,
      options,
      get threshold() {
        return thresholdOf(entry, logger);
      },
      events: 0,
    };
    this.#destinations.set(stream, destination);
    return destination;
  }
}
