import type { ApiEvent } from "@logtiller/shared/api/events";
import type { ConsoleToServer, ServerToConsole } from "@logtiller/shared/protocol/console";
import { CONSOLE_NAMESPACE, SOCKET_PATH } from "@logtiller/shared/protocol/version";
import type { Socket } from "socket.io-client";
import type { Scope } from "./arguments.ts";
import { EXIT, Failure, failureOf } from "./failure.ts";
import type { Client } from "./run.ts";
import { eventLines, fetchEvents } from "./search.ts";
import { count, print, remark, safeJson } from "./terminal.ts";

const RETRY_MS = 1000;

/** Follows until it is interrupted or refused. After a lost connection it resumes where it was. */
export async function tail(client: Client, scope: Scope, q: string, options: { last: number; instance?: string }) {
  const { api } = client;
  const { instance, last } = options;
  const write = async (events: readonly ApiEvent[]) => {
    if (events.length === 0) return;
    await print(client.json ? events.map((event) => safeJson(event)).join("\n") : eventLines(client, scope, events));
  };

  // Even with no history wanted, this finds each instance's position, and any mistake, before the socket opens.
  const history = await fetchEvents(api, scope, q, { instance, limit: Math.max(last, 1) });
  const positions = new Map(history.instances.map(({ id, lastSeq }) => [id, lastSeq]));
  await write(history.events.slice(0, last).reverse());

  const { io } = await import("socket.io-client");
  const socket: Socket<ServerToConsole, ConsoleToServer> = io(api.base.origin + CONSOLE_NAMESPACE, {
    path: api.base.pathname + SOCKET_PATH,
    transports: ["websocket"],
    auth: { token: api.token },
    reconnection: false,
  });
  socket.on("tail.batch", ({ instance, events, throughSeq, skipped }, acknowledge) => {
    positions.set(instance, throughSeq);
    if (skipped > 0) remark(`… ${count(skipped, "event")} skipped on ${instance}`);
    // Waiting for the reader turns a slow pipe into a counted gap instead of growing memory.
    void write(events).then(acknowledge);
  });
  socket.on("tail.refused", ({ instance, reason }) => remark(`${instance} is not in this tail: ${reason}`));

  let retry: NodeJS.Timeout | undefined;
  const stopped = new Promise<number>((resolve, reject) => {
    let connectedOnce = false;
    const reconnectUnlessDenied = () =>
      api.get("services").then(
        () => socket.connect(),
        (failure: Failure) => (failure.exitCode === EXIT.denied ? reject(failure) : reconnectSoon()),
      );
    const reconnectSoon = () => {
      retry = setTimeout(reconnectUnlessDenied, RETRY_MS * (0.5 + Math.random()));
    };
    socket.on("connect", () => {
      socket.emit(
        "tail.start",
        { id: "tail", ...scope, instance, q, after: Object.fromEntries(positions) },
        (reply) => {
          if (!reply.ok && connectedOnce && reply.problem.status >= 404) return void socket.disconnect();
          if (!reply.ok) return reject(failureOf(reply.problem));
          remark(connectedOnce ? "Connected again." : "Following. Press Ctrl+C to stop.");
          connectedOnce = true;
        },
      );
    });
    socket.on("disconnect", () => {
      remark("The connection was lost. Trying again…");
      reconnectSoon();
    });
    socket.on("connect_error", (error) => {
      if (connectedOnce) reconnectSoon();
      else reject(new Failure(EXIT.unreachable, `Cannot open a WebSocket to ${api.base}: ${error.message}`));
    });
    process.once("SIGINT", () => resolve(EXIT.ok));
  });
  return stopped.finally(() => {
    clearTimeout(retry);
    socket.off().disconnect();
  });
}
