import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { join } from "node:path";
import type { SearchResult } from "@logtiller/shared/api/events";
import { inTurn } from "../compare.ts";
import type { ExpressSettings } from "../contenders/express-app.ts";
import { type Scope, withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { startServer, until } from "../server.ts";

const CONNECTIONS = 10;
/** Requests to one side before the other has its turn. */
const TURN = 200;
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

async function startExpress(scope: Scope, settings: Omit<ExpressSettings, "file">) {
  const file = join(scope.folder(), "app.log");
  const { port } = await scope.start("express-app", { ...settings, file }).next<{ port: number }>();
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

/**
 * A difference of 2% is less than a machine drifts in a second, so both applications stay up and take short turns. Two
 * processes of the same program also differ by a percent or two, hence the many rounds.
 */
function withAndWithout(name: string, library: string, addition: "agent" | "ballast" = "agent"): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const server = await startServer(scope);
        const variants = [{}, addition === "agent" ? { connection: server.connection } : { ballast: true }];
        const apps = await Promise.all(
          variants.map(async (variant) => ({ ...(await startExpress(scope, { library, ...variant })), elapsed: 0 })),
        );
        // The warm-up fills the buffer twice, by when the heap has stopped growing.
        const [warmUp, turns] = quick ? [4, 8] : [125, 200];
        for (let turn = 0; turn < warmUp + turns; turn++) {
          for (const app of inTurn(apps, turn)) {
            // Totals, not medians of turns, so that rare costs such as garbage collection count.
            const elapsed = await app.timeTurn();
            if (turn >= warmUp) app.elapsed += elapsed;
          }
        }
        const logged = (warmUp + turns) * TURN;
        // pino's destination may still be writing.
        await until("every line", () => apps.every((app) => app.lines() >= logged));
        for (const app of apps) assert.equal(app.lines(), logged);
        if (addition === "agent")
          assert.equal((await server.api<SearchResult>(`${server.service}/events?limit=1`)).events[0]?.seq, logged);

        const [plain = 0, watched = 0] = apps.map(({ elapsed }) => (turns * TURN * 1000) / elapsed);
        return {
          "without the agent": plain,
          "with it": watched,
          lost: 100 * (1 - watched / plain),
        };
      }),
  };
}

export const expressOverhead: Row = {
  id: "express",
  work: "An Express application that logs one line a request, agent connected and idle",
  units: {
    "without the agent": "requests/s",
    "with it": "requests/s",
    lost: "%",
  },
  rounds: { full: 7, quick: 1 },
  contenders: [
    withAndWithout("logtiller", "logtiller"),
    withAndWithout("pino bridge", "pino"),
    withAndWithout("pino, with 4 MB of unused objects in place of the agent", "pino", "ballast"),
  ],
  targets: ["logtiller", "pino bridge"].map((subject) => ({ subject, measure: "lost", valueAtMost: 2 })),
};
