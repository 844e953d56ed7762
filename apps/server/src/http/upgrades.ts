import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { Permits } from "../lib/permits.ts";
import { giveWayToConnections, pace } from "../lib/time-slices.ts";

/** An agent allows ten seconds for connecting. One that is turned away tries again, which is better than half a handshake. */
const LONGEST_WAIT_MS = 7000;
const HANDSHAKES_AT_ONCE = 100;
/** A handshake ends when the agent has sent its credentials and then its first report, or after this long. */
const HANDSHAKE = { reads: 2, ms: 250 };

/** What has not been read stays in the stream's own bounded buffer, and its end comes only after that. */
function readInSlices(socket: Duplex, handshakeEnded: () => void): void {
  let reads = 0;
  socket.on("readable", async () => {
    await pace();
    // After an error, reading would discard an agent's last messages. The WebSocket takes them itself as it closes.
    if (socket.destroyed || socket.read() === null || ++reads === HANDSHAKE.reads) handshakeEnded();
  });
}

/**
 * Makes WebSockets take turns with requests, and lets a returning fleet in no faster than it can be served.
 * Call it once the upgrade listeners are in place.
 */
export function paceWebSockets(server: Server): void {
  const listeners = server.listeners("upgrade");
  const handshakes = new Permits(HANDSHAKES_AT_ONCE, HANDSHAKE.ms);

  server.on("connection", giveWayToConnections);
  server.removeAllListeners("upgrade").on("upgrade", async (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const drop = () => socket.destroy();
    socket.on("error", drop);
    const giveUpAt = performance.now() + LONGEST_WAIT_MS;
    const release = await handshakes.take();
    await pace();
    if (!socket.readable || !server.listening || performance.now() > giveUpAt) {
      drop();
      return release();
    }
    socket.off("error", drop);
    readInSlices(socket, release);
    for (const listener of listeners) listener.call(server, request, socket, head);
  });
}
