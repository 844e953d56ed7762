import assert from "node:assert/strict";
import type { ViewerBatch } from "@logtiller/shared/protocol/console";
import { io } from "socket.io-client";
import { startDebugging } from "../application.ts";
import { type Scope, withScope } from "../processes.ts";
import type { Contender, Effort, Row } from "../row.ts";
import { type BenchServer, until } from "../server.ts";

const warmUpFor = ({ quick }: Effort) => (quick ? 5000 : 30_000);
const eventsFor = ({ quick }: Effort) => (quick ? 30_000 : 500_000);

async function openViewer(scope: Scope, url: string, server?: BenchServer) {
  const socket = io(`${url}/console`, {
    auth: { token: server?.adminToken },
    transports: ["websocket"],
    forceNew: true,
  });
  scope.defer(() => socket.close());
  const seen = { events: 0, skipped: 0 };
  socket.on("tail.batch", (batch: ViewerBatch, acknowledge: () => void) => {
    seen.events += batch.events.length;
    seen.skipped += batch.skipped;
    acknowledge();
  });
  await until("the viewer to connect", () => socket.connected);
  if (server) {
    const { environment, service } = server.connection;
    assert((await socket.emitWithAck("tail.start", { id: "tail", environment, service, after: {} })).ok);
  }

  /** Has `events` sent, and waits until each has arrived or been counted as skipped. */
  return async (events: number, send: (events: number) => Promise<unknown>) => {
    seen.events = seen.skipped = 0;
    const started = performance.now();
    await send(events);
    await until("the events", () => seen.events + seen.skipped >= events);
    const elapsed = performance.now() - started;
    assert.equal(seen.events + seen.skipped, events);
    return { time: (elapsed * 1000) / seen.events, rate: (seen.events * 1000) / elapsed, lost: seen.skipped };
  };
}

let bareRate = 0;

const bareRelay: Contender = {
  name: "a bare relay",
  measure: (effort) =>
    withScope(async (scope) => {
      const { url } = await scope.start("bare-server").next<{ url: string }>();
      const sender = scope.start("bare-sender", { url });
      const [receive] = await Promise.all([openViewer(scope, url), sender.next()]);
      const send = (events: number) => sender.ask({ events });
      await receive(warmUpFor(effort), send);
      const { time, rate } = await receive(eventsFor(effort), send);
      bareRate = rate;
      return { time, rate };
    }),
};

/** With `paced`, the buffer has its default size and events come at half the bare relay's latest rate. */
function tailing(name: string, paced: boolean): Contender {
  return {
    name,
    measure: (effort) =>
      withScope(async (scope) => {
        const buffer = paced ? undefined : { maxEvents: eventsFor(effort), maxBytes: 2 ** 30 };
        const { server, application } = await startDebugging(scope, { buffer });
        const receive = await openViewer(scope, server.connection.url, server);
        const send = (events: number) =>
          application(paced ? { task: "pace", events, perSecond: bareRate / 2 } : { task: "flood", events });
        await receive(warmUpFor(effort), send);
        return receive(eventsFor(effort), send);
      }),
  };
}

const FLOODED = "logtiller, flat out";
const PACED = "logtiller, at half the bare rate";

export const tail: Row = {
  id: "tail",
  work: "Tail from application through server to a client",
  units: { time: "µs", rate: "events/s", lost: "events" },
  rounds: { full: 5, quick: 1 },
  contenders: [bareRelay, tailing(FLOODED, false), tailing(PACED, true)],
  targets: [
    { subject: FLOODED, measure: "time", beside: [bareRelay.name], speedAtLeast: 0.5 },
    { subject: PACED, measure: "lost", valueAtMost: 0 },
  ],
};
