import {
  type AgentRequests,
  type CaptureUpload,
  captureUploadSchema,
  type Reply,
  type Report,
  reportSchema,
  type TailBatch,
  tailBatchSchema,
} from "@logtiller/shared/protocol/agent";
import { AGENT_NAMESPACE } from "@logtiller/shared/protocol/version";
import { type ServiceRef, serviceLabel } from "@logtiller/shared/service-ref";
import type { Namespace, Server, Socket } from "socket.io";
import type { z } from "zod";
import type { Credentials } from "../access/credentials.ts";
import { toProblem } from "../errors/problem.ts";
import { chunksOf } from "../lib/collections.ts";
import { Listeners } from "../lib/listeners.ts";
import { logger } from "../lib/log.ts";
import { hangUp } from "../lib/sockets.ts";
import { pace } from "../lib/time-slices.ts";
import { compiled, REPLY_SCHEMAS } from "./answers.ts";
import { checkAgentToken, Refusal, readHandshake } from "./handshake.ts";
import { type Agent, type AgentRef, agentRef, type Presence } from "./presence.ts";

const log = logger("agents");

const BROADCAST_SLICE = 100;

type Acknowledge = (reply?: unknown) => void;

/** The agents that are connected to this very server. Nothing that they send gets past here unchecked. */
export class AgentGateway {
  readonly connected = new Listeners<[Agent]>();
  readonly disconnected = new Listeners<[Agent]>();
  readonly reports = new Listeners<[Agent, Report]>();
  readonly tailBatches = new Listeners<[Agent, TailBatch, acknowledge: () => void]>();
  /** Each is awaited before an agent is let in. If one fails, the agent is told to try again. */
  readonly preparations: ((service: ServiceRef) => Promise<unknown>)[] = [];
  /** The agent is told that its capture is stored once this resolves, or else why not. */
  storeCapture: ((agent: Agent, capture: CaptureUpload) => Promise<void>) | undefined;

  readonly #sockets = new Map<Agent, Socket>();
  readonly #namespace: Namespace;
  readonly #presence: Presence;

  constructor(io: Server, serverId: string, presence: Presence, credentials: Credentials) {
    this.#presence = presence;
    // A returning fleet would otherwise wait for this.
    compiled(reportSchema);
    this.#namespace = io.of(AGENT_NAMESPACE);
    this.#namespace.use((socket, next) => {
      this.#admit(socket, serverId, credentials).then(
        () => next(),
        (error) => next(refusalFor(error, socket)),
      );
    });
    this.#namespace.on("connection", (socket) =>
      this.#open(socket, Object.assign(socket.data, { connectedAt: Date.now() })),
    );
    presence.left.add((agent) => this.#close(agent));
    credentials.onRecheck(() => this.#recheck(credentials));
  }

  get count(): number {
    return this.#sockets.size;
  }

  /** One message for any number of agents here. It is encoded once for each slice, and other work goes on in between. */
  async broadcast(agents: readonly Agent[], name: string, message: unknown): Promise<void> {
    for (const slice of chunksOf(agents, BROADCAST_SLICE)) {
      const socketIds = slice.flatMap((agent) => this.#sockets.get(agent)?.id ?? []);
      // To socket.io, an empty list means everyone.
      if (socketIds.length > 0) this.#namespace.to(socketIds).emit(name, message);
      await pace();
    }
  }

  tell(agent: AgentRef, name: string, message: unknown): void {
    this.#socketOf(agent)?.emit(name, message);
  }

  /** `undefined` when the agent is not here, or gives no proper reply in time. */
  async ask(agent: AgentRef, name: keyof AgentRequests, request: unknown, timeoutMs: number) {
    const socket = this.#socketOf(agent);
    if (!socket) return undefined;
    return new Promise<Reply<unknown> | undefined>((resolve) => {
      const finish = (reply?: unknown) => {
        socket.data.waiting.delete(finish);
        resolve(reply as Reply<unknown> | undefined);
      };
      socket.data.waiting.add(finish);
      socket.timeout(timeoutMs).emit(name, request, (late: unknown, sent: unknown) => {
        finish(late ? undefined : this.#check(agent, name, REPLY_SCHEMAS[name], sent));
      });
    });
  }

  /** Ends the connection of an agent that breaks the protocol. It is free to connect again. */
  expel(agent: AgentRef, why: string): void {
    log.warn(`Disconnected an agent: ${why}`, agentRef(agent));
    const socket = this.#socketOf(agent);
    if (socket) hangUp(socket);
  }

  #socketOf(reference: AgentRef): Socket | undefined {
    const agent = this.#presence.find(reference);
    return agent && this.#sockets.get(agent);
  }

  async #admit(socket: Socket, serverId: string, credentials: Credentials): Promise<void> {
    const { token, environment, service, instance, capabilities } = readHandshake(socket.handshake.auth);
    await checkAgentToken(credentials, token, { environment, service });
    for (const prepare of this.preparations) await prepare({ environment, service });
    socket.data = { environment, service, capabilities, serverId, ...instance };
  }

  #open(socket: Socket, agent: Agent): void {
    log.debug(`${agent.id} of ${serviceLabel(agent)} connected`);
    socket.data = { waiting: new Set() };
    this.#sockets.set(agent, socket);

    // socket.io would hand a message on a tick later, and drop one that came with the goodbye, such as a last capture.
    socket.use(([name, ...sent]) => {
      for (const listener of socket.listeners(name)) listener(...sent);
    });
    const on = <Message>(name: string, schema: z.ZodType<Message>, use: (message: Message, ack: Acknowledge) => void) =>
      socket.on(name, (sent: unknown, acknowledge: unknown) => {
        const message = this.#sockets.has(agent) ? this.#check(agent, name, schema, sent) : undefined;
        if (message) use(message, typeof acknowledge === "function" ? (acknowledge as Acknowledge) : () => {});
      });
    on("report", reportSchema, (report) => this.reports.emit(agent, report));
    on("tail.batch", tailBatchSchema, (batch, acknowledge) => this.tailBatches.emit(agent, batch, () => acknowledge()));
    on("capture", captureUploadSchema, (capture, reply) => void this.#capture(agent, capture).then(reply));
    socket.on("error", (error) => log.warn("An agent sent something unreadable", error, agentRef(agent)));
    socket.on("disconnect", (reason) => {
      log.debug(`${agent.id} of ${serviceLabel(agent)} disconnected: ${reason}`);
      this.#presence.leave(agent, reason === "client namespace disconnect" ? "stopped" : "dropped");
    });

    this.#presence.join(agent);
    this.connected.emit(agent);
  }

  #close(agent: Agent): void {
    const socket = this.#sockets.get(agent);
    if (!socket) return;
    this.#sockets.delete(agent);
    for (const giveUp of socket.data.waiting) giveUp();
    this.disconnected.emit(agent);
    hangUp(socket);
  }

  #check<Message>(agent: AgentRef, name: string, schema: z.ZodType<Message>, sent: unknown): Message | undefined {
    const { data, error } = compiled(schema).safeParse(sent);
    const issue = error?.issues[0];
    if (issue) this.expel(agent, `its "${name}" is malformed at "${issue.path.join(".")}": ${issue.message}`);
    return data;
  }

  async #capture(agent: Agent, capture: CaptureUpload): Promise<Reply<null>> {
    if (!this.storeCapture) return { ok: false, error: "This server stores no captures." };
    try {
      await this.storeCapture(agent, capture);
      return { ok: true, value: null };
    } catch (error) {
      return { ok: false, error: toProblem(error).detail };
    }
  }

  /** A database outage is no reason to disconnect anybody. */
  #recheck(credentials: Credentials): void {
    const verdicts = new Map<string, Promise<boolean>>();
    for (const [agent, socket] of this.#sockets) {
      const { token } = socket.handshake.auth;
      const revoked =
        verdicts.get(token) ??
        credentials.holderOf(token).then(
          (holder) => !holder,
          () => false,
        );
      verdicts.set(token, revoked);
      void revoked.then((isRevoked) => isRevoked && this.expel(agent, "its token has been revoked or has expired"));
    }
  }
}

function refusalFor(error: unknown, socket: Socket): Refusal {
  const refusal = error instanceof Refusal ? error : new Refusal("unavailable", toProblem(error).detail);
  log.debug(`Refused an agent: ${refusal.message}`, { address: socket.handshake.address });
  return refusal;
}
