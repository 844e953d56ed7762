// Sends ready-made batches like an agent's, with the same window.
import { LIMITS } from "@logtiller/shared/limits";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { TAIL_WINDOW } from "@logtiller/shared/protocol/version";
import { io } from "socket.io-client";
import { answer, onQuestion, settings } from "../program.ts";
import { messageOf, propertiesOf } from "../workload.ts";

const socket = io(`${settings<{ url: string }>().url}/agent`, { transports: ["websocket"] });
const events = Array.from(
  { length: LIMITS.batchEvents },
  (_, index): WireEvent => ({
    seq: 100_000 + index,
    time: Date.now(),
    level: "DEBUG",
    levelValue: 30_000,
    logger: "shop.payments",
    message: messageOf(100_000 + index),
    properties: propertiesOf(100_000 + index),
    consoleOnly: true,
  }),
);

onQuestion(async (task: { events: number }) => {
  let sent = 0;
  const sendAll = async () => {
    while (sent < task.events) {
      sent += events.length;
      await socket.emitWithAck("tail.batch", { id: "tail", events, throughSeq: sent, skipped: 0 });
    }
  };
  await Promise.all(Array.from({ length: TAIL_WINDOW }, sendAll));
  return {};
});
socket.on("connect", () => answer({}));
