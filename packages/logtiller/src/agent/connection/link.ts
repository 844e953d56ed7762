import type { Handshake, HandshakeRefusal } from "@logtiller/shared/protocol/agent";
import { describeCause, reportFault } from "../../core/faults.ts";
import { applicationLoaded, loadOnline } from "../on-demand.ts";
import type { AgentSocket } from "./dial.ts";

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;
/** A refusal is unlikely to be lifted soon, and costs the server a look-up. */
const LAST_RETRY_AFTER_REFUSAL_MS = 30_000;
const ATTEMPT_MS = 10_000;
/** A connection that lasted this long was a success, and the back-off starts again. */
const STABLE_MS = 5000;
/** A server's restart is not worth a line on the application's standard error. */
const QUIET_FAILURES = 4;

export interface LinkListener {
  handshake(): Handshake;
  /** @returns What to call when this connection ends. */
  connected(socket: AgentSocket): () => void;
  /** `refused`: the server or a proxy said no, or the agent is incomplete, so waiting alone will not help. */
  failed(refused: boolean): void;
}

/** `data` is the server's refusal. `refused` marks a lasting failure on the way there. */
type Failure = Error & { data?: Partial<HandshakeRefusal>; description?: unknown; refused?: boolean };

/** Half of the exponential delay, and a random part of the other half, so that a fleet does not return in step. */
export function retryDelay(failures: number, longest: number): number {
  return (Math.min(longest, FIRST_RETRY_MS * 2 ** failures) * (1 + Math.random())) / 2;
}

/** Keeps one connection to the server, for as long as the process has other reasons to live. */
export class Link {
  #timer: NodeJS.Timeout | undefined;
  #hangUp: (() => void) | undefined;
  #failures = 0;
  #patient = false;
  #stopped = false;
  #complaint: string | undefined;
  readonly #url: URL;
  readonly #listener: LinkListener;

  constructor(url: URL, listener: LinkListener) {
    this.#url = url;
    this.#listener = listener;
    this.#attemptIn(0);
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#hangUp?.();
  }

  #attemptIn(delay: number): void {
    if (this.#stopped) return;
    this.#timer = setTimeout(() => this.#attempt().catch((cause) => this.#fail(cause)), delay).unref();
  }

  async #attempt(): Promise<void> {
    await applicationLoaded();
    if (this.#stopped) return;
    const { dial } = await loadOnline().catch((cause) => {
      const message = `a part of the agent is missing from the application: ${describeCause(cause).split("\n")[0]}`;
      throw Object.assign(new Error(message), { refused: true });
    });
    if (this.#stopped) return;
    const { socket, wire } = dial(this.#url, this.#listener.handshake(), this.#patient);
    let ended: (() => void) | undefined;
    const hangUp = () => {
      this.#hangUp = undefined;
      process.off("exit", sayGoodbye);
      this.#patient = wire.abandoned;
      clearTimeout(this.#timer);
      ended?.();
      socket.off().disconnect();
      wire.close();
    };
    // The frame is written at once, so the server can tell a process that has ended from one that is cut off.
    const sayGoodbye = () => {
      try {
        hangUp();
      } catch {
        // An exception here would change the exit code.
      }
    };
    const giveUp = (failure: Failure) => {
      hangUp();
      this.#fail(wire.tunnelFailure ?? failure);
    };
    this.#hangUp = hangUp;
    this.#timer = setTimeout(() => giveUp(new Error(`no answer within ${ATTEMPT_MS / 1000} s`)), ATTEMPT_MS).unref();

    socket.on("connect_error", giveUp);
    // A connection that drops in mid-handshake raises no error. A refusal closes it too, just before it raises one.
    socket.io.on("close", (reason) => queueMicrotask(() => this.#hangUp === hangUp && giveUp(new Error(reason))));
    socket.on("connect", () => {
      clearTimeout(this.#timer);
      const since = performance.now();
      this.#complaint = undefined;
      process.on("exit", sayGoodbye);
      socket.on("disconnect", () => {
        hangUp();
        if (performance.now() - since >= STABLE_MS) this.#failures = 0;
        this.#attemptIn(retryDelay(this.#failures++, LAST_RETRY_MS));
      });
      this.#failures = Math.min(this.#failures, QUIET_FAILURES - 1);
      ended = this.#listener.connected(socket);
    });
  }

  #fail(failure: Failure): void {
    const code = failure?.data?.code;
    const refusedByServer = code !== undefined && code !== "unavailable";
    const refused = refusedByServer || failure?.refused === true;
    const cause = describeCause(failure?.description ?? failure);
    if (code === "bad-token") {
      this.#complain(`The server at ${this.#url} refused the agent's token. Check "token" or LOGTILLER_TOKEN.`);
    } else if (refusedByServer) this.#complain(`The server at ${this.#url} refused the agent (${code}): ${cause}`);
    else if (refused || this.#failures >= QUIET_FAILURES) {
      this.#complain(`The agent cannot reach ${this.#url} (${cause}). It keeps trying, and logging goes on.`);
    }
    this.#listener.failed(refused);
    this.#attemptIn(retryDelay(this.#failures++, refused ? LAST_RETRY_AFTER_REFUSAL_MS : LAST_RETRY_MS));
  }

  /** Once an outage, unless the cause changes. */
  #complain(message: string): void {
    if (message !== this.#complaint) reportFault(message);
    this.#complaint = message;
  }
}
