import { basename } from "node:path";
import type { Level } from "@logtiller/shared/levels";
import type { BridgeKit } from "../common/adapter.ts";
import type { LevelScale } from "../common/level-scale.ts";
import { type Outlet, OutletNames } from "../common/outlet.ts";
import { Patches } from "../common/patches.ts";
import { type Info, LEVEL, type Transport, type WinstonLogger } from "./internals.ts";

export interface TransportOutlet extends Outlet {
  readonly transport: Transport;
  readonly patches: Patches;
}

/** What became of one entry, by transport: the entry after the transport's format, or `false` if it was not written. */
export type Receipts = Map<Transport, Info | false>;

/** winston also lists the streams that feed its `exceptionHandlers` and `rejectionHandlers`, which take no log call. */
const isTransport = ({ log, _accept }: Partial<Transport>) => log !== undefined || _accept !== undefined;

/** A view of a transport on which winston's own level check comes out as the overrides have decided. */
function decided(transport: Transport, info: Info, takes: boolean): Transport {
  return Object.create(transport, {
    silent: { value: false },
    level: { value: takes ? info[LEVEL] : "(none)" },
    log: { value: transport.log?.bind(transport) },
  });
}

/** A logger's transports as outlets, hooked so that overrides can choose which of them take an entry. */
export class WinstonTransports {
  /** Filled while an entry is being delivered. */
  receipts: Receipts | undefined;
  /** The takers of each entry that overrides bear on. A busy transport gets its entry later, so it is kept by entry. */
  readonly takers = new WeakMap<Info, ReadonlySet<Transport>>();
  private readonly names = new OutletNames();
  private list: TransportOutlet[] = [];

  constructor(
    private readonly root: WinstonLogger,
    private readonly scale: LevelScale,
    private readonly kit: BridgeKit,
  ) {
    kit.patches.onUndo(() => {
      for (const { patches } of this.list) patches.undo();
    });
  }

  /** Follows `add`, `remove` and `configure`. */
  outlets(): readonly TransportOutlet[] {
    const transports = this.root.transports.filter(isTransport);
    const { list } = this;
    if (transports.length === list.length && list.every(({ transport }, at) => transport === transports[at]))
      return list;
    for (const { transport, name, patches } of list) {
      if (transports.includes(transport)) continue;
      this.names.release(name);
      patches.undo();
    }
    this.list = transports.map((each) => list.find(({ transport }) => transport === each) ?? this.hook(each));
    this.kit.tree.invalidate();
    return this.list;
  }

  /** The level from which anything is written: a transport's own level wins over its logger's, even a lower one. */
  lowestLevel(): Level {
    if (this.root.silent) return this.scale.off;
    let lowest = this.loggerLevel();
    for (const transport of this.root.transports) {
      const own = this.ownLevel(transport);
      if (own && own.value < lowest.value) lowest = own;
    }
    return lowest;
  }

  private loggerLevel(): Level {
    const { level } = this.root;
    return (level ? this.scale.get(level) : this.scale.levels[0]) ?? this.scale.off;
  }

  private ownLevel({ level, silent, parent }: Transport): Level | undefined {
    const name = level || (parent === this.root ? undefined : parent?.level);
    if (silent) return this.scale.off;
    return name ? (this.scale.get(name) ?? this.scale.off) : undefined;
  }

  /** Where another transport goes lower than the logger, the logger's level is a threshold for those without one. */
  private thresholdOf(transport: Transport): Level | undefined {
    const logger = this.loggerLevel();
    return this.ownLevel(transport) ?? (this.lowestLevel().value < logger.value ? logger : undefined);
  }

  private hook(transport: Transport): TransportOutlet {
    const self = this;
    const { name, filename } = transport;
    const type = (typeof name === "string" && name.slice(0, 100)) || "transport";
    const file = typeof filename === "string" ? filename : undefined;
    const outlet: TransportOutlet = {
      name: this.names.take(file ? basename(file) : type),
      type,
      options: file ? { file } : {},
      get threshold() {
        return self.thresholdOf(transport);
      },
      events: 0,
      transport,
      patches: new Patches(),
    };

    outlet.patches.wrap(transport, "_accept", (accept) => (write) => {
      return this.takers.get(write.chunk)?.has(transport) ?? accept.call(transport, write);
    });
    outlet.patches.wrap(transport, "_write", (write) => (info, encoding, done) => {
      const takes = this.takers.get(info)?.has(transport);
      if (takes !== false) this.receipts?.set(transport, false);
      return write.call(takes === undefined ? transport : decided(transport, info, takes), info, encoding, done);
    });
    if (typeof transport.log !== "function") return outlet;
    outlet.patches.wrap(transport, "log", (log) => (info, ...rest) => {
      outlet.events++;
      this.receipts?.set(transport, info);
      return log.call(transport, info, ...rest);
    });
    return outlet;
  }
}
