import { basename } from "node:path";
import type { Level } from "@logtiller/shared/levels";
import type { BridgeKit } from "../common/adapter.ts";
import type { Destination, DestinationTraits } from "../common/destination.ts";
import type { LevelScale } from "../common/level-scale.ts";
import type { Transport, WinstonLogger } from "./internals.ts";
import type { TransportHooks } from "./transport-hooks.ts";

export interface TransportDestination extends Destination {
  readonly transport: Transport;
}

/** winston also lists the streams that feed its `exceptionHandlers` and `rejectionHandlers`, which take no log call. */
const isTransport = ({ log, _accept }: Partial<Transport>) => log !== undefined || _accept !== undefined;

export interface TransportsOwner {
  readonly kit: BridgeKit;
  readonly hooks: TransportHooks;
  scale(): LevelScale;
  name(traits: DestinationTraits, siblings: string[]): string;
}

/** One root logger's transports, and the levels that they take. */
export class WinstonTransports {
  readonly #root: WinstonLogger;
  readonly #owner: TransportsOwner;
  #list: TransportDestination[] = [];
  /** What the logger listed when `#list` was made. */
  #pipes: readonly Transport[] = [];

  constructor(root: WinstonLogger, owner: TransportsOwner) {
    this.#root = root;
    this.#owner = owner;
  }

  /** Follows `add`, `remove` and `configure`. */
  destinations(): readonly TransportDestination[] {
    const pipes = this.#currentPipes();
    if (pipes !== this.#pipes) this.#follow(pipes);
    return this.#list;
  }

  /** The logger's `transports`, which makes a new list each time; `#pipes` itself while that is the same. */
  #currentPipes(): readonly Transport[] {
    const known = this.#pipes;
    if (known.length === 1 && known[0] === this.#root._readableState.pipes) return known;
    const pipes = this.#root.transports;
    let same = pipes.length === known.length;
    for (let at = 0; same && at < pipes.length; at++) same = pipes[at] === known[at];
    return same ? known : pipes;
  }

  #follow(pipes: readonly Transport[]): void {
    this.#pipes = [...pipes];
    const transports = pipes.filter(isTransport);
    const list = this.#list;
    this.#list = list.filter(({ transport }) => transports.includes(transport));
    for (const transport of transports) {
      if (!this.#list.some((each) => each.transport === transport)) this.#list.push(this.#describe(transport));
    }
    this.#list.sort((a, b) => transports.indexOf(a.transport) - transports.indexOf(b.transport));
    this.#owner.kit.tree.invalidate();
  }

  /** Has the destinations named afresh. */
  forget(): void {
    this.#list = [];
    this.#pipes = [];
  }

  /** The level from which anything is written: a transport's own level wins over its logger's, even a lower one. */
  lowestLevel(): Level {
    if (this.#root.silent) return this.#owner.scale().off;
    let lowest = this.#loggerLevel();
    for (const transport of this.#currentPipes()) {
      const own = this.#ownLevel(transport);
      if (own && own.value < lowest.value) lowest = own;
    }
    return lowest;
  }

  #loggerLevel(): Level {
    const { level } = this.#root;
    const scale = this.#owner.scale();
    return (level ? scale.get(level) : scale.levels[0]) ?? scale.off;
  }

  /** A transport that several loggers share follows the first one's level, which is no threshold while they agree. */
  #ownLevel({ level, silent, parent }: Transport): Level | undefined {
    const name = level || (parent?.level === this.#root.level ? undefined : parent?.level);
    if (!name && !silent) return undefined;
    const scale = this.#owner.scale();
    return (!silent && scale.get(name as string)) || scale.off;
  }

  /** Where another transport goes lower than the logger, the logger's level is a threshold for those without one. */
  #thresholdOf(transport: Transport): Level | undefined {
    const logger = this.#loggerLevel();
    return this.#ownLevel(transport) ?? (this.lowestLevel().value < logger.value ? logger : undefined);
  }

  #describe(transport: Transport): TransportDestination {
    const transports = this;
    const counter = this.#owner.hooks.hook(transport);
    const { name, filename } = transport;
    const type = (typeof name === "string" && name.slice(0, 100)) || "transport";
    const file = typeof filename === "string" ? filename : undefined;
    const options = file ? { file } : {};
    const traits = { stem: file ? basename(file) : type, type, options, threshold: this.#thresholdOf(transport) };
    return {
      name: this.#owner.name(
        traits,
        this.#list.map((sibling) => sibling.name),
      ),
      type,
      options,
      get threshold() {
        return transports.#thresholdOf(transport);
      },
      get events() {
        return counter.events;
      },
      set events(count) {
        counter.events = count;
      },
      transport,
    };
  }
}
