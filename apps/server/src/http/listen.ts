import { once } from "node:events";
import type { Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Settings } from "../settings.ts";

const ANY_ADDRESS: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

/** Returns the address at which this machine reaches the server, without a final slash. */
export async function listen(server: Server, { host, port, basePath }: Settings): Promise<string> {
  try {
    // The backlog has room for a fleet of agents that reconnect at once.
    await once(server.listen({ host, port, backlog: 4096 }), "listening");
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why = code === "EADDRINUSE" ? "it is in use. Choose another with --port." : message;
    throw new Error(`Cannot listen on port ${port} of ${host}: ${why}`, { cause });
  }
  const name = ANY_ADDRESS[host] ?? host;
  return `http://${isIPv6(name) ? `[${name}]` : name}:${(server.address() as AddressInfo).port}${basePath.slice(0, -1)}`;
}
