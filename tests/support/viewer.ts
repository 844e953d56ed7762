import { onTestFinished } from "vitest";
import type { TestServer } from "./server.ts";
import { connectConsole } from "./sockets.ts";

/** A console's socket that keeps what its tails are sent. While `stalled`, it acknowledges nothing. */
export async function connectViewer(server: TestServer, token = server.adminToken) {
  const socket = await connectConsole(server, { token });
  onTestFinished(() => void socket.close());
  const owed = [];
  const viewer = {
    socket,
    stalled: false,
    batches: [],
    events: [],
    refusals: [],
    skipped: 0,
    start: (tail = {}) => socket.emitWithAck("tail.start", { id: "t", environment: "prod", service: "shop", ...tail }),
    catchUp() {
      viewer.stalled = false;
      for (const acknowledge of owed.splice(0)) acknowledge();
    },
  };
  socket.on("tail.refused", (refusal) => viewer.refusals.push(refusal));
  socket.on("tail.batch", (batch, acknowledge) => {
    viewer.batches.push(batch);
    viewer.events.push(...batch.events);
    viewer.skipped += batch.skipped;
    if (viewer.stalled) owed.push(acknowledge);
    else acknowledge();
  });
  return viewer;
}
