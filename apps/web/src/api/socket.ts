import type { ChangeNotice, ConsoleToServer, ServerProblem, ServerToConsole } from "@logtiller/shared/protocol/console";
import { CONSOLE_NAMESPACE, SOCKET_PATH } from "@logtiller/shared/protocol/version";
import { io, type Socket } from "socket.io-client";
import { basePath } from "../lib/page.ts";
import { createStore } from "../lib/store.ts";
import { queryClient, refresh, SESSION_KEY } from "./query-client.ts";

const RETRY_MS = 2000;
const FOLLOWED_TOPICS: ChangeNotice["topic"][] = ["services", "loggers", "overrides", "audit", "captures"];

/** The one socket of the page. It is open while someone is signed in, and emits `connect` after every gap. */
export const socket: Socket<ServerToConsole, ConsoleToServer> = io(CONSOLE_NAMESPACE, {
  path: basePath + SOCKET_PATH,
  transports: ["websocket"],
  autoConnect: false,
  reconnectionDelay: 500,
  reconnectionDelayMax: 3000,
});

export const connection = createStore<"connecting" | "connected" | "disconnected">("connecting");
export const serverProblems = createStore<ServerProblem[]>([]);

/** Keeps the socket open and the queries fresh, until the returned function is called. */
export function followChanges(): () => void {
  let retry: ReturnType<typeof setTimeout> | undefined;
  const changed = (change: ChangeNotice) => void refresh(change);
  // What was fetched while the server was away or unwell may be missing, partial or out of date.
  const problemsChanged = (problems: ServerProblem[]) => {
    serverProblems.set(problems);
    if (problems.length === 0) for (const topic of FOLLOWED_TOPICS) changed({ topic });
  };
  const connected = () => {
    // The server closes the socket of a user whose roles have changed.
    if (connection.get() === "disconnected") void queryClient.invalidateQueries({ queryKey: SESSION_KEY });
    connection.set("connected");
    problemsChanged([]);
  };
  const lost = () => {
    connection.set("disconnected");
    if (socket.active) return;
    // The server turned us away, perhaps because the session ended. socket.io does not try again by itself.
    void queryClient.invalidateQueries({ queryKey: SESSION_KEY });
    clearTimeout(retry);
    retry = setTimeout(() => socket.connect(), RETRY_MS);
  };

  connection.set("connecting");
  socket.on("changed", changed).on("problems", problemsChanged);
  socket.on("connect", connected).on("disconnect", lost).on("connect_error", lost).connect();
  return () => {
    clearTimeout(retry);
    socket.off("changed", changed).off("problems", problemsChanged);
    socket.off("connect", connected).off("disconnect", lost).off("connect_error", lost);
    socket.disconnect();
  };
}
