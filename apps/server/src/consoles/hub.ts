import { isDeepStrictEqual } from "node:util";
import type { Scope } from "@logtiller/shared/api/access";
import type { ChangeNotice, ServerToConsole } from "@logtiller/shared/protocol/console";
import { CONSOLE_NAMESPACE } from "@logtiller/shared/protocol/version";
import type { DefaultEventsMap, Namespace, Server, Socket } from "socket.io";
import type { z } from "zod";
import type { Caller } from "../access/caller.ts";
import { bearerToken, type Credentials } from "../access/credentials.ts";
import { requireSameOrigin } from "../access/origin.ts";
import { type CallerRule, enforce } from "../access/rules.ts";
import type { Cluster, Topic } from "../cluster/cluster.ts";
import { HttpProblem, toProblem, validate } from "../errors/problem.ts";
import type { Health } from "../lib/health.ts";
import { Listeners } from "../lib/listeners.ts";
import { logger } from "../lib/log.ts";
import { hangUp } from "../lib/sockets.ts";
import type { ServerSettings } from "../settings/settings.ts";

const log = logger("consoles");

/** `data.caller` holds for the socket's whole life: when its rights change, the socket is closed. */
export type ConsoleSocket = Socket<DefaultEventsMap, ServerToConsole, DefaultEventsMap, { caller: Caller }>;

export interface ConsoleMessage<Message = unknown> {
  readonly name: string;
  readonly schema: z.ZodType<Message>;
  /** Judged against the message's `environment` and `service`. */
  readonly access: CallerRule;
  /** The client is answered `{ ok: true }` when this ends, or `{ ok: false, problem }` when it throws. */
  handle(message: Message, socket: ConsoleSocket, caller: Caller): unknown;
}

/** What a console fetches after a notice grows with the fleet, so a large fleet's changes are gathered for longer. */
const MERGE_MS = { least: 100, perAgent: 0.1, most: 2000 };

/** The sockets of web consoles and command lines. */
export class ConsoleHub {
  readonly messages: ConsoleMessage[] = [];
  readonly #disconnects = new Listeners<[ConsoleSocket]>();
  readonly onDisconnect = this.#disconnects.add;

  readonly #namespace: Namespace<DefaultEventsMap, ServerToConsole, DefaultEventsMap, { caller: Caller }>;
  readonly #changes: Topic<ChangeNotice[]>;
  readonly #unsent = new Map<string, ChangeNotice>();
  readonly #countAgents: () => number;

  constructor(
    io: Server,
    cluster: Cluster,
    credentials: Credentials,
    health: Health,
    settings: ServerSettings,
    countAgents: () => number,
  ) {
    this.#countAgents = countAgents;
    const identify = async ({ handshake }: ConsoleSocket) => {
      const token = typeof handshake.auth.token === "string" ? handshake.auth.token : bearerToken(handshake.headers);
      await requireSameOrigin(handshake, token, { credentials, settings });
      return credentials.requireCaller(handshake.headers, token);
    };

    this.#namespace = io.of(CONSOLE_NAMESPACE);
    this.#namespace.use(async (socket, next) => {
      try {
        socket.data.caller = await identify(socket);
        next();
      } catch (error) {
        const problem = toProblem(error);
        next(Object.assign(new Error(problem.detail), { data: problem }));
      }
    });
    this.#namespace.on("connection", (socket) => {
      this.#open(socket);
      if (health.problems.length > 0) socket.emit("problems", health.problems);
    });
    health.changed.add(() => this.#namespace.emit("problems", health.problems));
    this.#changes = cluster.topic("consoles.changed", (changes) => this.#deliver(changes));

    credentials.onRecheck(() => {
      for (const socket of this.#namespace.sockets.values()) {
        identify(socket).then(
          (caller) => isDeepStrictEqual(caller.identity, socket.data.caller.identity) || hangUp(socket),
          (error) => error instanceof HttpProblem && hangUp(socket),
        );
      }
    });
  }

  get count(): number {
    return this.#namespace.sockets.size;
  }

  /** Declares a message that consoles may send. Its schema and access rule are enforced before `handle` runs. */
  handle<Message>(message: ConsoleMessage<Message>): void {
    this.messages.push(message);
  }

  /** Tells the consoles of every server to fetch something again, if they may see it. Call it after the commit. */
  notify({ topic, environment, service }: ChangeNotice): void {
    if (this.#unsent.size === 0) {
      const mergeMs = Math.min(Math.max(MERGE_MS.least, this.#countAgents() * MERGE_MS.perAgent), MERGE_MS.most);
      setTimeout(() => {
        const changes = [...this.#unsent.values()];
        this.#unsent.clear();
        this.#changes.publish(changes);
      }, mergeMs).unref();
    }
    this.#unsent.set(`${topic}\n${environment}\n${service}`, { topic, environment, service });
  }

  #deliver(changes: ChangeNotice[]): void {
    for (const socket of this.#namespace.sockets.values()) {
      for (const change of changes) if (concerns(change, socket.data.caller)) socket.emit("changed", change);
    }
  }

  #open(socket: ConsoleSocket): void {
    const { caller } = socket.data;
    for (const { name, schema, access, handle } of this.messages) {
      socket.on(name, async (...sent: unknown[]) => {
        const reply = sent.find((part) => typeof part === "function");
        try {
          const message = validate(schema, sent[0], "message");
          enforce(access, caller, message as Scope);
          await handle(message, socket, caller);
          reply?.({ ok: true });
        } catch (error) {
          const problem = toProblem(error);
          reply?.({ ok: false, problem });
        }
      });
    }
    socket.on("error", (error) => log.debug("A console sent something unreadable", error));
    socket.on("disconnect", () => this.#disconnects.emit(socket));
  }
}

function concerns({ environment, service }: ChangeNotice, caller: Caller): boolean {
  const overlaps = (changed: string | undefined, granted: string | null) => !changed || !granted || changed === granted;
  return caller.identity.grants.some(
    (grant) => overlaps(environment, grant.environment) && overlaps(service, grant.service),
  );
}
