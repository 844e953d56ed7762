import { LIMITS } from "@logtiller/shared/limits";
import { SOCKET_PATH } from "@logtiller/shared/protocol/version";
import { Server } from "socket.io";
import { Decoder, Encoder, type Packet } from "socket.io-parser";
import { isTooDeep } from "./nesting.ts";

const MAX_ARGUMENTS = 8;

/**
 * Refuses what would overflow the stack further on, where socket.io catches nothing: deep nesting, and a long list of
 * arguments. Throwing here closes that one connection.
 */
class GuardedDecoder extends Decoder {
  constructor() {
    super();
    this.on("decoded", ({ data }: Packet) => {
      if (Array.isArray(data) && data.length > MAX_ARGUMENTS) throw new Error("The message has too many arguments");
      if (isTooDeep(data)) throw new Error("The message is nested too deeply");
    });
  }

  override add(frame: unknown): void {
    if (typeof frame !== "string") throw new Error("The protocol has no binary messages");
    super.add(frame);
  }
}

export function createSocketServer(basePath: string): Server {
  const io = new Server({
    path: basePath + SOCKET_PATH,
    transports: ["websocket"],
    serveClient: false,
    maxHttpBufferSize: LIMITS.messageBytes,
    parser: { Encoder, Decoder: GuardedDecoder },
  });
  io.use((_socket, next) => next(new Error("Invalid namespace")));
  return io;
}

/** Closes the transport rather than the namespace, which tells a socket.io client to connect again. */
export function hangUp(socket: { conn: { close(discard: boolean): void } }): void {
  socket.conn.close(true);
}
