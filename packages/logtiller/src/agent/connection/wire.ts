import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Socket as NetSocket } from "node:net";
import { proxyFor } from "@logtiller/shared/proxy";
import { openTunnel, type TunnelFailure } from "./tunnel.ts";

const CHECK_MS = 200;
/** How long a goodbye may take to leave. */
const LINGER_MS = 200;
/** Resources that are listed whether or not they keep a process alive: the standard streams, and our own waiting. */
const PASSIVE = /^(?:PipeWrap|TTYWrap|ConnectWrap|GetAddrInfoReqWrap|SimpleWriteWrap|WriteWrap|SimpleShutdownWrap)$/;

const seemsFinished = () => process.getActiveResourcesInfo().every((resource) => PASSIVE.test(resource));

/**
 * The TCP connection under one attempt, made so that it keeps no process alive. Unreferencing it is not enough: Node
 * also waits for a pending connect or write, so those are abandoned when the process seems to have nothing else to do.
 */
export class Wire {
  readonly agent: HttpAgent;
  /** It was abandoned for the process to exit. If the process lives on, the guess was wrong. */
  abandoned = false;
  /** Why the proxy gave no tunnel. socket.io passes on only the text of such an error. */
  tunnelFailure: TunnelFailure | undefined;
  #socket: NetSocket | undefined;
  readonly #watch: NodeJS.Timeout;

  /** `patient`: wait for the connect, however idle the process seems. */
  constructor(url: URL, patient: boolean) {
    const proxy = proxyFor(url, process.env);
    const secure = url.protocol === "https:";
    const agent = secure ? new HttpsAgent() : new HttpAgent();
    const connect = agent.createConnection.bind(agent);
    agent.createConnection = (options, callback) => {
      if (!proxy) {
        this.#socket = (connect(options, callback) as NetSocket).unref();
        return this.#socket;
      }
      const tunnel = openTunnel(proxy, url, (failure) => {
        this.tunnelFailure = failure;
        if (secure && !failure)
          this.#socket = (connect({ ...options, socket: tunnel } as typeof options) as NetSocket).unref();
        callback?.(failure ?? null, this.#socket as NetSocket);
      });
      this.#socket = tunnel.unref();
      return undefined;
    };
    this.agent = agent;

    let unsent = 0;
    this.#watch = setInterval(() => {
      const { connecting = false, writableLength = 0 } = this.#socket ?? {};
      const stuck = connecting || (unsent > 0 && writableLength >= unsent);
      unsent = writableLength;
      if (!stuck || patient || !seemsFinished()) return;
      this.abandoned = true;
      this.#socket?.destroy();
    }, CHECK_MS).unref();
  }

  /** Does not wait for the server's half of the closing handshake, for which `ws` would hold the process 30 s. */
  close(): void {
    clearInterval(this.#watch);
    const socket = this.#socket;
    if (!socket || socket.destroyed) return;
    if (socket.connecting) socket.destroy();
    else setTimeout(() => socket.destroy(), LINGER_MS).unref();
  }
}
