import type { AgentToServer, Handshake, ServerToAgent } from "@logtiller/shared/protocol/agent";
import { AGENT_NAMESPACE, SOCKET_PATH } from "@logtiller/shared/protocol/version";
import { io, type Socket } from "socket.io-client";
import { Wire } from "./wire.ts";

export type AgentSocket = Socket<ServerToAgent, AgentToServer>;

/** One attempt to connect, never reused: whatever socket.io queued on it goes with it. */
export function dial(url: URL, handshake: Handshake, patient: boolean): { socket: AgentSocket; wire: Wire } {
  const wire = new Wire(url, patient);
  const socket = io(url.origin + AGENT_NAMESPACE, {
    path: url.pathname + SOCKET_PATH,
    transports: ["websocket"],
    auth: handshake,
    // Its types say `string | boolean`, but it hands the value to `ws`.
    agent: wire.agent as unknown as string,
    forceNew: true,
    reconnection: false,
    autoUnref: true,
  });
  return { socket, wire };
}
