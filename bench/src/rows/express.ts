import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { join } from "node:path";
import type { SearchResult } from "@logtiller/shared/api/events";
import { type Scope, withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { type Connection, SERVICE, startServer } from "../server.ts";

const CONNECTIONS = 10;
/** Requests to one side before the other has its turn. */
const TURN = 1000;
const REQUEST = Buffer.from("GET /orders/42 HTTP/1.1\r\nHost: localhost\r\n\r\n");

/** Raw sockets, so that the client takes little of the machine. Each answer is small enough to come in one piece. */
function send(socket: Socket, requests: number): Promise<void> {
  return new Promise((resolve, reject) => {
    let left = requests;
    socket.removeAllListeners("data").on("data", (response) => {
      if (!response.includes('"shipped"}')) reject(new Error(`Unexpected answer: ${response}`));
      else if (--left > 0) socket.write(REQUEST);
      else resolve();
    });
    socket.write(REQUEST);
  });
}

async function startExpress(scope: Scope, library: string, connection?: Connection) {
  const file = join(scope.folder(), "app.log");
  const { port } = await scope.start("express-app", { library, file, connection }).next<{ port: number }>();
  const sockets = Array.from({ length: CONNECTIONS }, () => connect({ port, host: "127.0.0.1", noDelay: true }));
  await Promise.all(sockets.map((socket) => once(socket, "connect")));
  scope.defer(() => sockets.map((socket) => socket.destroy()));
  return {
    lines: () => readFileSync(file, "utf8").split("\n").length - 1,
    async timeTurn() {
      const started = performance.now();
      await Promise.all(sockets.map((socket) => send(socket, TURN / CONNECTIONS)));
      return performance.now() - started;
    },
  };
}

/** A difference of 3% is less than a machine drifts in a second, so both applications stay up and take short turns. */
function withAndWithoutAgent(name: string, library: string): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const server = await startServer(scope);
        const [plain, watched] = await Promise.all([
          startExpress(scope, library),
          startExpress(scope, library, server.connection),
        ]);
        const [warmUp, turns] = quick ? [4, 6] : [20, 80];
        const pairs: { plain: number; watched: number }[] = [];
        for (let turn = 0; turn < warmUp + turns; turn++) {
          // The properties are evaluated in order, so each side goes first half the time.
          if (turn % 2 === 0) pairs.push({ plain: await plain.timeTurn(), watched: await watched.timeTurn() });
          else pairs.push({ watched: await watched.timeTurn(), plain: await plain.timeTurn() });
        }
        const requests = pairs.length * TURN;
        const [last] = (await server.api<SearchResult>(`${SERVICE}/events?limit=1`)).events;
        assert.deepEqual([plain.lines(), watched.lines(), last?.seq], [requests, requests, requests]);

        // Totals, not medians of turns, so that rare costs such as garbage collection count.
        const rate = (side: "plain" | "watched") =>
          (turns * TURN * 1000) / pairs.slice(warmUp).reduce((sum, pair) => sum + pair[side], 0);
        return {
          "without the agent": rate("plain"),
          "with it": rate("watched"),
          lost: 100 * (1 - rate("watched") / rate("plain")),
        };
      }),
  };
}

export const expressOverhead: Row = {
  id: "express",
  work: "An Express application that logs one line a request, agent connected and idle",
  units: { "without the agent": "requests/s", "with it": "requests/s", lost: "%" },
  rounds: { full: 7, quick: 1 },
  contenders: [withAndWithoutAgent("logtiller", "logtiller"), withAndWithoutAgent("pino bridge", "pino")],
  targets: ["logtiller", "pino bridge"].map((subject) => ({ subject, measure: "lost", valueAtMost: 3 })),
};
