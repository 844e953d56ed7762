import { proxyFor } from "@logtiller/shared/proxy";
import type { Dispatcher, RequestInit as ProxiedInit } from "undici";

const dispatchers = new Map<string, Dispatcher>();

function deepestCause(error: Error): Error {
  return error.cause instanceof Error ? deepestCause(error.cause) : error;
}

/**
 * `fetch`, through the proxy that `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` choose for the address.
 * @throws Error that names the cause and any proxy, but not the address, which may be a secret.
 */
export async function fetchOutbound(url: string, init: RequestInit): Promise<Response> {
  const proxy = proxyFor(new URL(url), process.env);
  try {
    if (!proxy) return await fetch(url, init);
    const undici = await import("undici");
    // Plain HTTP is not tunnelled, because most proxies allow tunnels only to port 443.
    const options = { uri: proxy.url.href, token: proxy.authorization, proxyTunnel: false };
    const dispatcher = dispatchers.get(proxy.variable) ?? new undici.ProxyAgent(options);
    dispatchers.set(proxy.variable, dispatcher);
    return (await undici.fetch(url, { ...(init as ProxiedInit), dispatcher })) as Response;
  } catch (error) {
    const { message, code } = deepestCause(error as Error) as NodeJS.ErrnoException;
    const route = proxy ? `, through the proxy ${proxy.url.host} of ${proxy.variable}` : "";
    throw new Error(`${message || code || "no answer"}${route}`);
  }
}
