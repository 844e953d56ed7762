import { randomUUID } from "node:crypto";
import { io, type Socket } from "socket.io-client";
import type { TestServer } from "./server.ts";

function open(url: string, namespace: string, auth: object, extraHeaders?: Record<string, string>): Socket {
  const { origin, pathname } = new URL(`${url}/socket.io`);
  const options = {
    path: pathname,
    auth,
    extraHeaders,
    transports: ["websocket"],
    forceNew: true,
    reconnection: false,
  };
  return io(origin + namespace, options);
}

/** Rejects with the server's refusal. */
function connected(socket: Socket): Promise<void> {
  return new Promise((resolve, reject) => {
    socket.once("connect", resolve).once("connect_error", (error) => {
      socket.close();
      reject(error);
    });
  });
}

/** A console's socket, which does not reconnect. */
export async function connectConsole(
  { url }: Pick<TestServer, "url">,
  { token, headers }: { token?: string; headers?: Record<string, string> },
): Promise<Socket> {
  const socket = open(url, "/console", { token }, headers);
  await connected(socket);
  return socket;
}

export interface BareAgentOptions {
  readonly id?: string;
  /** Called before it connects, for listeners that must not miss the first message. */
  readonly listen?: (socket: Socket) => void;
  readonly [handshakeField: string]: unknown;
}

/** A socket that has made an agent's handshake and no more, for sending what a real agent never would. */
export async function connectAgent(server: Pick<TestServer, "url" | "agentToken">, options: BareAgentOptions = {}) {
  const { id = `bare-${randomUUID()}`, listen, ...handshake } = options;
  const socket = open(server.url, "/agent", {
    protocol: 1,
    token: server.agentToken,
    environment: "prod",
    service: "shop",
    instance: { id, host: "test", pid: 1, startedAt: Date.now(), runtime: "test", agentVersion: "0" },
    capabilities: ["level"],
    ...handshake,
  });
  /** Every override set that it has been sent. */
  const sets: { revision: number; overrides: { id: string }[] }[] = [];
  socket.on("overrides", (set) => sets.push(set));
  listen?.(socket);
  await connected(socket);
  return { id, socket, sets };
}
