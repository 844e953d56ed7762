import { request } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectSecurely } from "node:tls";
import type { HttpProxy } from "@logtiller/shared/proxy";
import { describeCause } from "../../core/faults.ts";

/** A proxy gave no tunnel. `refused`: it has decided so, and waiting alone will not change its mind. */
export type TunnelFailure = Error & { readonly refused: boolean };

/**
 * Asks a proxy for a tunnel to `target`, and calls `done` once. A WebSocket needs one even without TLS.
 * @returns The connection to the proxy, at once. It is the tunnel when `done` is called without a failure.
 */
export function openTunnel(proxy: HttpProxy, target: URL, done: (failure?: TunnelFailure) => void): Socket {
  const host = proxy.url.hostname.replace(/^\[|\]$/g, "");
  const socket =
    proxy.url.protocol === "https:"
      ? connectSecurely({ host, port: Number(proxy.url.port || 443), servername: isIP(host) ? undefined : host })
      : connect({ host, port: Number(proxy.url.port || 80) });
  const fail = (what: string, refused: boolean) => {
    socket.destroy();
    done(Object.assign(new Error(`the proxy ${proxy.url.origin}, from ${proxy.variable}, ${what}`), { refused }));
  };

  const authority = `${target.hostname}:${target.port || (target.protocol === "https:" ? 443 : 80)}`;
  const headers = { host: authority, ...(proxy.authorization && { "proxy-authorization": proxy.authorization }) };
  request({ method: "CONNECT", path: authority, headers, createConnection: () => socket })
    .on("error", (cause) => fail(`failed: ${describeCause(cause)}`, false))
    .on("connect", ({ statusCode = 0, statusMessage }) => {
      if (statusCode >= 200 && statusCode < 300) return done();
      const advice =
        statusCode === 407
          ? `check the user name and password in ${proxy.variable}`
          : `if ${target.hostname} needs no proxy, add it to NO_PROXY`;
      fail(`answered ${statusCode} ${statusMessage}; ${advice}`, statusCode < 500);
    })
    .end();
  return socket;
}
