import { once } from "node:events";
import type { Server, ServerResponse } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { ServerSettings } from "../settings/settings.ts";

const ANY_ADDRESS: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

/** The address at which this machine reaches the server, without a final slash. */
export function localUrl({ host, port, basePath }: Pick<ServerSettings, "host" | "port" | "basePath">): string {
  const name = ANY_ADDRESS[host] ?? host;
  return `http://${isIPv6(name) ? `[${name}]` : name}:${port}${basePath.slice(0, -1)}`;
}

/** Returns its `localUrl`. */
export async function listen(server: Server, { host, port, basePath }: ServerSettings): Promise<string> {
  // Longer than proxies reuse a connection, or they would send into a closing one. Google's take ten minutes.
  server.keepAliveTimeout = 620_000;
  try {
    // The backlog has room for a fleet of agents that reconnect at once.
    await once(server.listen({ host, port, backlog: 4096 }), "listening");
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why = code === "EADDRINUSE" ? "it is in use. Choose another with --port." : message;
    throw new Error(`Cannot listen on port ${port} of ${host}: ${why}`, { cause });
  }
  return localUrl({ host, port: (server.address() as AddressInfo).port, basePath });
}

/** Returns the function that stops listening, and resolves once every request under way has been answered. */
export function drainable(server: Server): () => Promise<void> {
  const underWay = new Set<ServerResponse>();
  server.prependListener("request", (_request, response) => {
    underWay.add(response);
    response.once("close", () => underWay.delete(response));
    if (!server.listening) response.shouldKeepAlive = false;
  });
  return async () => {
    server.close();
    for (const response of underWay) response.shouldKeepAlive = false;
    for (const response of underWay) await new Promise((resolve) => response.once("close", resolve));
  };
}
