import type { ServerToConsole } from "@logtiller/shared/protocol/console";
import { connection, socket } from "../../../api/socket.ts";
import type { Search } from "../scope.ts";
import type { TailListener } from "./event-feed.ts";

let tailsStarted = 0;

// The server sends a socket only so much that it has not acknowledged. That includes the batches that were under way
// when their tail ended, so these are acknowledged too, even when no viewer is on the page any more.
socket.on("tail.batch", (_batch, acknowledge) => acknowledge());

/**
 * Keeps a tail running while the socket is open and the tab is in sight, each time from where it got to.
 * Returns the function that ends it.
 */
export function keepTail(search: Search, listener: TailListener): () => void {
  const { environment, service, instance, logger, q, from } = search;
  // A new id for each start, so that batches still under way from the last one are told apart.
  let current: string | undefined;

  const stop = () => {
    if (current && socket.connected) socket.emit("tail.stop", { id: current });
    current = undefined;
  };
  const restart = () => {
    stop();
    if (document.hidden) return listener.onState({ name: "off" });
    if (!socket.connected) {
      return listener.onState({ name: connection.get() === "connecting" ? "connecting" : "offline" });
    }
    const id = `viewer-${++tailsStarted}`;
    current = id;
    listener.onState({ name: "connecting" });
    socket.emit(
      "tail.start",
      { id, environment, service, instance, logger, q, after: listener.positions() },
      (reply) => {
        if (id === current)
          listener.onState(reply.ok ? { name: "live" } : { name: "refused", reason: reply.problem.detail });
      },
    );
  };
  const onBatch: ServerToConsole["tail.batch"] = (batch) => {
    if (batch.id !== current) return;
    // An instance that joins late replays its whole buffer, which may reach back past the start of the range.
    const events = from === undefined ? batch.events : batch.events.filter(({ time }) => Date.parse(time) >= from);
    listener.onBatch({ ...batch, events });
  };
  const onRefused: ServerToConsole["tail.refused"] = (refusal) => {
    if (refusal.id === current) listener.onRefused(refusal.instance, refusal.reason);
  };

  socket.on("connect", restart).on("disconnect", restart).on("tail.batch", onBatch).on("tail.refused", onRefused);
  document.addEventListener("visibilitychange", restart);
  restart();
  return () => {
    socket.off("connect", restart).off("disconnect", restart).off("tail.batch", onBatch).off("tail.refused", onRefused);
    document.removeEventListener("visibilitychange", restart);
    stop();
  };
}
