import type { AddressInfo, Server, Socket } from "node:net";
import type { Appender, AppenderContext } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { defineAppender } from "../support/define.ts";
import { withoutControls } from "../support/plain-text.ts";

interface TelnetOptions {
  readonly port: number;
  readonly listenAddress: string;
}

const MAX_CLIENTS = 20;
const BACKLOG_CHARACTERS = 4 * 1024 * 1024;
/** A write that is waiting keeps the process alive, so a client may hold one up only this long. */
const STALL_MS = 5000;
const LISTEN_RETRY_MS = 1000;

export class TelnetServer implements Appender {
  readonly #clients = new Set<Socket>();
  #server: Server | undefined;
  #retry: NodeJS.Timeout | undefined;
  readonly #options: TelnetOptions;
  readonly #context: AppenderContext;

  constructor(options: TelnetOptions, context: AppenderContext) {
    this.#options = options;
    this.#context = context;
  }

  /** Where it listens, once it does. */
  get address(): AddressInfo | undefined {
    return (this.#server?.address() as AddressInfo | null) ?? undefined;
  }

  open(): void {
    const server = process.getBuiltinModule("node:net").createServer((client) => this.#admit(client));
    const listen = () =>
      server.listen({ port: this.#options.port, host: this.#options.listenAddress, exclusive: true });
    this.#server = server.unref();
    server.on("error", (cause) => {
      this.#context.reportFault(cause);
      if (this.#server && !server.listening) this.#retry = setTimeout(listen, LISTEN_RETRY_MS).unref();
    });
    server.on("listening", () => this.#server ?? server.close());
    listen();
  }

  append(event: LogEvent): void {
    if (this.#clients.size === 0) return;
    const text = withoutControls(this.#context.format(event)).replace(/\r?\n/g, "\r\n");
    for (const client of this.#clients) {
      if (client.writableLength >= BACKLOG_CHARACTERS) this.#dropSlow(client);
      else client.write(text);
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.#retry);
    this.#server?.close();
    this.#server = undefined;
    const farewell = (client: Socket) => new Promise((resolve) => client.ref().once("close", resolve).destroySoon());
    await Promise.all([...this.#clients].map(farewell));
  }

  #admit(client: Socket): void {
    // A client that goes away is no fault, and "close" follows.
    client
      .on("error", () => undefined)
      .unref()
      .resume();
    if (this.#clients.size >= MAX_CLIENTS) {
      client.write("Too many connections.\r\n");
      client.destroySoon();
      return;
    }
    this.#clients.add(client);
    let stuckAt = -1;
    const watch = setInterval(() => {
      const taken = client.writableLength > 0 ? client.bytesWritten - client.writableLength : -1;
      if (taken >= 0 && (taken <= stuckAt || !this.#server)) this.#dropSlow(client);
      stuckAt = taken;
    }, STALL_MS / 2).unref();
    client.on("close", () => {
      clearInterval(watch);
      this.#clients.delete(client);
    });
    client.write(`TelnetAppender v1.0 (${this.#clients.size} active connections)\r\n\r\n`);
  }

  #dropSlow(client: Socket): void {
    this.#context.reportFault(`The client at ${client.remoteAddress} was disconnected for reading too slowly`);
    this.#clients.delete(client);
    client.destroy();
  }
}

export const telnetAppender = defineAppender<TelnetOptions>({
  type: "Telnet",
  description: "Streams events to whoever connects to a TCP port.",
  options: {
    port: { type: "integer", default: 23, min: 0, max: 65_535, description: "The port to listen on." },
    listenAddress: {
      type: "string",
      default: "127.0.0.1",
      description: "The address to listen on. Anyone who can reach it can read the log.",
    },
  },
  create(options, context) {
    if (options.listenAddress.trim() === "") throw new Error('"listenAddress" is empty; 0.0.0.0 is every address.');
    return new TelnetServer(options, context);
  },
});
