import type { ServerToConsole } from "@logtiller/shared/protocol/console";
import { connection, socket } from "../../../api/socket.ts";
import type { Search } from "../scope.ts";
import type { TailListener } from "./event-feed.ts";

let tailsStarted = 0;

/**
 * Keeps a tail running while the socket is open and the tab is in sight, each time from where it got to.
 * Returns the function that ends it.
 */
export function keepTail({ environment, service, instance, logger, q }: Search, listener: TailListener): () => void {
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
  const onBatch: ServerToConsole["tail.batch"] = (batch, acknowledge) => {
    if (batch.id !== current) return;
    listener.onBatch(batch);
    acknowledge();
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
