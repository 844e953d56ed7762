import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";

/** Half of the time that an agent allows for connecting. */
const LONGEST_WAIT_MS = 5000;
const UPGRADES_PER_TURN = 10;

/**
 * Lets WebSocket upgrades wait while there are connections to accept. Node accepts one connection in each turn of the
 * event loop, so while a fleet reconnects, a health probe would otherwise wait until every agent before it was set up.
 * Call it once the upgrade listeners are in place.
 */
export function acceptBeforeUpgrading(server: Server): void {
  const listeners = server.listeners("upgrade");
  const waiting: { since: number; upgrade(): void }[] = [];
  let accepting = false;

  function takeTurn(): void {
    const overdue = performance.now() - (waiting[0]?.since ?? 0) > LONGEST_WAIT_MS;
    const next = !accepting || overdue ? waiting.splice(0, UPGRADES_PER_TURN) : [];
    accepting = false;
    if (waiting.length > 0) setImmediate(takeTurn);
    for (const { upgrade } of next) upgrade();
  }

  server.on("connection", () => {
    accepting = true;
  });
  server.removeAllListeners("upgrade").on("upgrade", (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const drop = () => socket.destroy();
    socket.on("error", drop);
    const upgrade = () => {
      if (socket.destroyed || !server.listening) return drop();
      socket.off("error", drop);
      for (const listener of listeners) listener.call(server, request, socket, head);
    };
    if (waiting.push({ since: performance.now(), upgrade }) === 1) setImmediate(takeTurn);
  });
}
