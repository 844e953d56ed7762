import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import type { LogEvent } from "../../core/event.ts";
import { describeCause, reportFault } from "../../core/faults.ts";
import { LoggerNode } from "../../core/logger-node.ts";
import { repository } from "../../core/repository.ts";
import { decodeEvents, MAX_BODY_BYTES } from "./wire.ts";

export interface RemotingSinkOptions {
  /** 0 takes any free port. */
  readonly port: number;
  /** The address to listen on. The default is 127.0.0.1. */
  readonly host?: string;
  /** If given, only appenders with the same `token` are heard. */
  readonly token?: string;
}

export interface RemotingSink {
  /** For a Remoting appender's `sink` option. */
  readonly url: string;
  readonly port: number;
  /** Stops listening. Batches that are still arriving get a second to finish. */
  close(): Promise<void>;
}

const MAX_CONNECTIONS = 256;
/** All the bodies that are still arriving. */
const MAX_ARRIVING_BYTES = 8 * MAX_BODY_BYTES;
const REQUEST_MS = 30_000;
const CLOSE_MS = 1000;
/** Beyond this many, senders' names are routed without joining the tree, which leaves room for the process's own. */
const MAX_LOGGERS = 10_000;

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const digest = (text: string) => createHash("sha256").update(text).digest();

function checkHeaders({ method, headers }: IncomingMessage, token: string | undefined): void {
  if (method !== "POST") throw new Refusal(405, "only POST is accepted");
  if (headers.origin !== undefined) throw new Refusal(403, "web pages may not send events");
  if (token !== undefined && !timingSafeEqual(digest(headers.authorization ?? ""), digest(`Bearer ${token}`))) {
    throw new Refusal(401, "the token is wrong");
  }
  if (!headers["content-type"]?.startsWith("application/json")) throw new Refusal(415, "the body must be JSON");
  if (headers["content-length"] === undefined) throw new Refusal(411, "the body's length must be stated");
  if (Number(headers["content-length"]) > MAX_BODY_BYTES)
    throw new Refusal(413, `the limit is ${MAX_BODY_BYTES} bytes`);
}

function log(event: LogEvent): void {
  const { logger: name } = event;
  const joinsTree = repository.loggers.size < MAX_LOGGERS || repository.loggers.has(name);
  (joinsTree ? repository.getLogger(name) : new LoggerNode(name, repository, repository.routeOf(name))).accept(event);
}

/**
 * Listens for Remoting appenders, and logs their events into this process's tree, subject to its levels. Like any
 * server, it keeps the process alive until it is closed.
 * @throws Error if it cannot listen.
 */
export async function startRemotingSink({ port, host, token }: RemotingSinkOptions): Promise<RemotingSink> {
  if (token === "") throw new TypeError("The sink's token is empty");
  let arriving = 0;

  async function receive(request: IncomingMessage): Promise<void> {
    checkHeaders(request, token);
    const bytes = Number(request.headers["content-length"]);
    if (arriving + bytes > MAX_ARRIVING_BYTES) throw new Refusal(503, "too much is arriving at once");
    arriving += bytes;
    try {
      for (const event of decodeEvents(Buffer.concat(await request.toArray()).toString())) log(event);
    } finally {
      arriving -= bytes;
    }
  }

  const server = createServer({ requestTimeout: REQUEST_MS }, (request, response) => {
    receive(request).then(
      () => response.writeHead(204).end(),
      (cause) => {
        reportFault(`The Remoting sink refused a batch: ${describeCause(cause)}`);
        const status = cause instanceof Refusal ? cause.status : 400;
        response.writeHead(status, { "content-type": "text/plain; charset=utf-8" }).end(describeCause(cause));
      },
    );
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host || "127.0.0.1"), "listening");
  server.on("error", (cause) => reportFault(cause));

  const bound = server.address() as AddressInfo;
  return {
    url: `tcp://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}/LoggingSink`,
    port: bound.port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        setTimeout(() => server.closeAllConnections(), CLOSE_MS).unref();
      }),
  };
}
