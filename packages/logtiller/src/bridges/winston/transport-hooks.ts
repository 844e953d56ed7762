import { libraryOutput } from "../common/output.ts";
import type { Patches } from "../common/patches.ts";
import { type Info, LEVEL, type Transport } from "./internals.ts";

/** What became of one entry, by transport: the entry after the transport's format, or `false` if it was not written. */
export type Receipts = Map<Transport, Info | false>;

/** A view of a transport on which winston's own level check comes out as the overrides have decided. */
function decided(transport: Transport, info: Info, takes: boolean): Transport {
  return Object.create(transport, {
    silent: { value: false },
    level: { value: takes ? info[LEVEL] : "(none)" },
    log: { value: transport.log?.bind(transport) },
  });
}

/** Lets overrides choose which transports take an entry. Each is hooked once, however many loggers share it. */
export class TransportHooks {
  /** Filled while an entry is being delivered. */
  receipts: Receipts | undefined;
  /** The takers of each entry that overrides bear on. A busy transport gets its entry later, so it is kept by entry. */
  readonly takers = new WeakMap<Info, ReadonlySet<Transport>>();
  readonly #counters = new WeakMap<Transport, { events: number }>();
  readonly #patches: Patches;

  constructor(patches: Patches) {
    this.#patches = patches;
  }

  /** @returns The count of the entries that it writes. */
  hook(transport: Transport): { events: number } {
    const known = this.#counters.get(transport);
    if (known) return known;
    const counter = { events: 0 };
    this.#counters.set(transport, counter);
    this.#patches.wrap(transport, "_accept", (accept) => (write) => {
      return this.takers.get(write.chunk)?.has(transport) ?? accept.call(transport, write);
    });
    const { _write: write, log } = transport;
    this.#patches.set(transport, "_write", (info: Info, encoding: unknown, done: () => void) => {
      const takes = this.takers.get(info)?.has(transport);
      if (takes !== false) this.receipts?.set(transport, false);
      return write.call(takes === undefined ? transport : decided(transport, info, takes), info, encoding, done);
    });
    if (typeof log !== "function") return counter;
    const hooked = (info: Info, done: unknown) => {
      counter.events++;
      this.receipts?.set(transport, info);
      libraryOutput.depth++;
      try {
        return log.call(transport, info, done);
      } finally {
        libraryOutput.depth--;
      }
    };
    this.#patches.set(transport, "log", hooked);
    return counter;
  }
}
