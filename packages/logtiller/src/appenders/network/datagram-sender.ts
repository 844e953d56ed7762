import type { Socket } from "node:dgram";
import type { LookupAddress } from "node:dns";
import type { OptionSpecs } from "@logtiller/shared/options";
import type { AppenderContext, Reach } from "../../core/components.ts";
import { processState } from "../support/exit.ts";
import { Queue } from "../support/queue.ts";

export interface DatagramOptions {
  readonly remoteAddress: string;
  readonly remotePort: number;
  readonly localPort: number;
  readonly multicastInterface?: string;
  readonly multicastTtl?: number;
}

/** Without defaults, the destination is required. */
export function datagramOptions(defaults?: { address: string; port: number }): OptionSpecs {
  const required = defaults === undefined;
  return {
    remoteAddress: {
      type: "string",
      required,
      default: defaults?.address,
      description: "A host name, an address or a multicast group.",
    },
    remotePort: { type: "integer", required, default: defaults?.port, min: 1, max: 65_535, description: "Its port." },
    localPort: { type: "integer", default: 0, min: 0, max: 65_535, description: "The port to send from; 0 is any." },
    multicastInterface: { type: "string", description: "The address of the local interface that multicast leaves by." },
    multicastTtl: { type: "integer", min: 0, max: 255, description: "How many hops multicast may travel; 1 if unset." },
  };
}

export function datagramReach({ remoteAddress, remotePort }: DatagramOptions): Reach {
  const host = remoteAddress.trim();
  return { destinations: [`${host.includes(":") ? `[${host}]` : host}:${remotePort}`] };
}

export const MAX_DATAGRAM_BYTES = 65_507;
const BACKLOG_BYTES = 8 * 1024 * 1024;
const DATAGRAM_OVERHEAD = 256;
/** Callbacks run only after the caller yields, so a long burst would pile them up. */
const MAX_CALLBACKS = 10_000;
const LOOKUP_FRESH_MS = 60_000;
const LOOKUP_RETRY_MS = 1000;
const CLOSE_MS = 5000;

/** Sends datagrams in order. Once the address is known they leave during the call, so they survive `process.exit`. */
export class DatagramSender {
  readonly #host: string;
  readonly #awaitingLookup = new Queue<Buffer>();
  #target: LookupAddress | undefined;
  #socket: Socket | undefined;
  #lookup: Promise<void> | undefined;
  #lookUpAt = 0;
  #callbacks = 0;
  readonly #options: DatagramOptions;
  readonly #context: AppenderContext;

  constructor(options: DatagramOptions, context: AppenderContext) {
    this.#options = options;
    this.#context = context;
    this.#host = options.remoteAddress.trim();
    if (this.#host === "") throw new Error('"remoteAddress" is empty.');
  }

  open(): void {
    const family = process.getBuiltinModule("node:net").isIP(this.#host);
    if (family === 0) {
      this.#refreshAddress();
      return;
    }
    this.#target = { address: this.#host, family };
    this.#lookUpAt = Number.POSITIVE_INFINITY;
    this.#socket = this.#bind(family);
  }

  send(datagram: Buffer): void {
    this.#refreshAddress();
    if (this.#target) this.#transmit(datagram, this.#target);
    else if (!this.#lookup) this.#context.countDropped(1);
    else if (this.#awaitingLookup.bytes >= BACKLOG_BYTES) this.#lose(`Looking up ${this.#host} is taking too long`);
    else this.#awaitingLookup.push(datagram, datagram.length + DATAGRAM_OVERHEAD);
  }

  drain(): void {
    if (processState.exiting) this.#dropAwaitingLookup();
  }

  async close(): Promise<void> {
    const deadline = performance.now() + CLOSE_MS;
    while ((this.#awaitingLookup.length > 0 || this.#socket?.getSendQueueCount()) && performance.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    this.#dropAwaitingLookup();
    this.#release();
  }

  #dropAwaitingLookup(): void {
    while (this.#awaitingLookup.shift())
      this.#lose(`Events were dropped, because ${this.#host} had not been looked up yet`);
  }

  #refreshAddress(): void {
    if (this.#lookup || performance.now() < this.#lookUpAt) return;
    this.#lookup = process
      .getBuiltinModule("node:dns")
      .promises.lookup(this.#host, { all: true })
      .then((addresses) => {
        const target = addresses.find(({ family }) => family === 4) ?? addresses[0];
        if (target?.family !== this.#target?.family) this.#release();
        this.#target = target;
      })
      .catch((cause) => this.#context.reportFault(cause))
      .then(() => {
        this.#lookup = undefined;
        this.#lookUpAt = performance.now() + (this.#target ? LOOKUP_FRESH_MS : LOOKUP_RETRY_MS);
        for (const datagram of this.#awaitingLookup.take()) this.send(datagram);
      });
  }

  #transmit(datagram: Buffer, { address, family }: LookupAddress): void {
    try {
      this.#socket ??= this.#bind(family);
      const socket = this.#socket;
      if (socket.getSendQueueSize() + socket.getSendQueueCount() * DATAGRAM_OVERHEAD >= BACKLOG_BYTES) {
        throw new Error("Events are logged faster than the network takes them, so some are being dropped");
      }
      const watched = this.#callbacks < MAX_CALLBACKS;
      socket.send(datagram, this.#options.remotePort, address, watched ? this.#sent : undefined);
      if (watched) this.#callbacks++;
    } catch (cause) {
      this.#lose(cause);
    }
  }

  readonly #sent = (failure: Error | null): void => {
    this.#callbacks--;
    if (failure) this.#lose(failure);
  };

  #bind(family: number): Socket {
    const { localPort, multicastInterface, multicastTtl } = this.#options;
    const socket = process.getBuiltinModule("node:dgram").createSocket({
      type: family === 6 ? "udp6" : "udp4",
      // Only addresses come here. Answering at once makes binding and sending synchronous.
      lookup: (address, _options, answer) => answer(null, address, family),
    });
    let failure: Error | undefined;
    socket.unref().on("error", (cause) => {
      failure = cause;
      this.#context.reportFault(cause);
    });
    try {
      socket.bind({ port: localPort, exclusive: true });
      if (failure) throw failure;
      if (multicastInterface) socket.setMulticastInterface(multicastInterface);
      if (multicastTtl !== undefined) socket.setMulticastTTL(multicastTtl);
      if (this.#host === "255.255.255.255") socket.setBroadcast(true);
      return socket;
    } catch (cause) {
      socket.close();
      throw cause;
    }
  }

  #release(): void {
    this.#socket?.close();
    this.#socket = undefined;
  }

  #lose(cause: unknown): void {
    this.#context.countDropped(1);
    this.#context.reportFault(cause);
  }
}
