import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { handshakeSchema, reportSchema, searchAnswerSchema, tailBatchSchema } from "@logtiller/shared/protocol/agent";
import { statsSchema } from "@logtiller/shared/protocol/stats";
import { parseQuery } from "@logtiller/shared/query/parse";
import { Server } from "socket.io";
import { expect, onTestFinished } from "vitest";
import { resolveConfiguration } from "../../config/resolve.ts";
import { onFault } from "../../core/faults.ts";
import { Repository } from "../../core/repository.ts";
import { resolveOptions } from "../options.ts";
import { runAgent } from "../start.ts";

/** The other end of the protocol, on a real socket, with every message checked against its schema. */
export class Peer {
  socket;
  handshakes = [];
  reports = [];
  batches = [];
  captures = [];
  head;
  loggers = new Map();
  status;
  overrides = [];
  revision = 0;
  /** Codes with which the next handshakes are refused. */
  refusals = [];
  /** While set, acknowledgements of tail batches wait here. */
  heldAcks;
  captureReplies = [];
  url = "";
  readonly #http = createServer();
  readonly #io;
  readonly #base: number;

  constructor(base = "/") {
    this.#base = base;
    this.#io = new Server(this.#http, {
      path: `${base}socket.io`,
      transports: ["websocket"],
      maxHttpBufferSize: 8 << 20,
    });
    const agents = this.#io.of("/agent");
    agents.use((socket, next) => {
      this.handshakes.push(handshakeSchema.parse(socket.handshake.auth));
      const code = this.refusals.shift();
      next(code && Object.assign(new Error("Refused"), { data: { code } }));
    });
    agents.on("connection", (socket) => this.#serve(socket));
  }

  async listen(port = 0) {
    await once(this.#http.listen(port, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}${this.#base}`;
    onTestFinished(() => this.close());
    return this;
  }

  async close() {
    await this.#io.close().catch(() => {});
  }

  /** Replaces the desired state. @returns Each override's result, by id. */
  async set(...overrides) {
    this.overrides = overrides.map((each, index) => ({ id: `o${index}`, logger: null, remainingMs: null, ...each }));
    const revision = ++this.revision;
    this.socket.emit("overrides", { revision, overrides: this.overrides });
    await expect.poll(() => this.status?.revision, { interval: 2 }).toBe(revision);
    return this.status.results;
  }

  async ask(name, request = {}) {
    const reply = await this.socket.emitWithAck(name, request);
    if (!reply.ok) throw new Error(reply.error);
    return name === "stats" ? statsSchema.parse(reply.value) : reply.value;
  }

  async search(text = "", options = {}) {
    const request = { id: crypto.randomUUID(), query: parseQuery(text), limit: 1000, ...options };
    return searchAnswerSchema.parse(await this.ask("search", request));
  }

  /** Oldest first. */
  async messages(text = "", options = {}) {
    return (await this.search(text, options)).events.map(({ message }) => message).reverse();
  }

  get tailed() {
    return this.batches.flatMap(({ events }) => events);
  }

  get tree() {
    return { ...this.head, loggers: [...this.loggers.values()] };
  }

  #serve(socket) {
    this.socket = socket;
    this.loggers = new Map();
    this.status = undefined;
    socket.on("report", (message) => {
      const report = reportSchema.parse(message);
      this.reports.push(report);
      this.head = report.tree?.head ?? this.head;
      for (const state of report.tree?.loggers ?? []) this.loggers.set(state.name, state);
      for (const name of report.tree?.removed ?? []) this.loggers.delete(name);
      this.status = report.status ?? this.status;
    });
    socket.on("tail.batch", (batch, acknowledge) => {
      this.batches.push(tailBatchSchema.parse(batch));
      if (this.heldAcks) this.heldAcks.push(acknowledge);
      else acknowledge();
    });
    socket.on("capture", (capture, reply) => {
      this.captures.push(capture);
      reply(this.captureReplies.shift() ?? { ok: true, value: null });
    });
    socket.emit("overrides", { revision: this.revision, overrides: this.overrides });
  }
}

export const ONE_MEMORY = { appenders: { kept: { type: "Memory" } }, root: { level: "INFO", appenders: ["kept"] } };

/** An application with a repository of its own, whose agent dials `peer`. */
export function application(peer, configuration = ONE_MEMORY, options = {}) {
  const repository = new Repository();
  const configure = (given) => {
    const { settings, problems } = resolveConfiguration(given);
    expect(problems).toEqual([]);
    repository.configure(settings);
  };
  if (configuration) configure(configuration);
  const faults = [];
  const stopListening = onFault(({ message }) => faults.push(message));
  const settings = resolveOptions({ url: peer.url, token: "t", service: "shop", lastWordsFolder: false, ...options });
  const { agent } = runAgent(settings, repository);
  onTestFinished(async () => {
    await agent.stop();
    await repository.shutdown();
    stopListening();
  });
  return {
    agent,
    repository,
    faults,
    configure,
    logger: (name) => repository.getLogger(name),
    /** The messages that a Memory appender has taken. */
    written: (name = "kept") =>
      repository
        .allAppenders()
        .get(name)
        .slot.appender.getEvents()
        .map(({ message }) => message),
  };
}

export async function connected(configuration = ONE_MEMORY, options = {}) {
  const peer = await new Peer().listen();
  const app = application(peer, configuration, options);
  expect(await app.agent.ready).toBe(true);
  await expect.poll(() => peer.status, { interval: 2 }).toBeDefined();
  return { peer, ...app };
}
