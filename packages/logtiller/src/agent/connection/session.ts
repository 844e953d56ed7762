import { LIMITS } from "@logtiller/shared/limits";
import type { AgentRequests, CountRequest, Reply, TailRequest } from "@logtiller/shared/protocol/agent";
import type { OverrideSet } from "@logtiller/shared/protocol/overrides";
import type { Matcher } from "@logtiller/shared/query/stepwise";
import { propertyCounter, statementCounter } from "@logtiller/shared/statements/counters";
import { describeCause, reportFault } from "../../core/faults.ts";
import { provideLinearEngine } from "../../filters/regex/compile.ts";
import { Reporter } from "../control/reporter.ts";
import type { EventLog } from "../events/buffer.ts";
import { createMatcher } from "../events/matcher.ts";
import { memoryLog } from "../events/memory-log.ts";
import { search } from "../events/search.ts";
import { Tails } from "../events/tails.ts";
import { clearBuffer, logTestEvent, memoryBuffer, previewLayout, readCatalog, readStats } from "../inspection.ts";
import { loadRegexEngine } from "../load-regex-engine.ts";
import type { Runtime, Watcher } from "../runtime.ts";
import { count } from "../statements/count.ts";
import type { AgentSocket } from "./dial.ts";

type Answers = {
  [Name in keyof AgentRequests]: (
    request: AgentRequests[Name]["request"],
  ) => AgentRequests[Name]["answer"] | Promise<AgentRequests[Name]["answer"]>;
};

/** For filters from the console. Without the engine, only the overrides that need it fail. */
async function loadLinearEngine(): Promise<void> {
  await loadRegexEngine().then(({ RE2JS }) => provideLinearEngine(RE2JS), reportFault);
}

/** Serves one connection. Its searches, tails and knowledge of what the server has been told end with it. */
export class Session implements Watcher {
  readonly #reporter: Reporter;
  readonly #tails: Tails;
  readonly #searches = new Map<string, AbortController>();
  /** The latest request for each tail that is still waiting for its matcher. */
  readonly #startingTails = new Map<string, TailRequest>();
  /** Sets are applied in order, though one may have to wait for a module to load. */
  #receiving: Promise<void> = Promise.resolve();

  /** A script's last events would otherwise wait for timers that do not keep it alive. */
  readonly #flush = () => {
    this.#tails.pump();
    this.#runtime.recorders.flush();
    this.#runtime.uploads.flush();
  };
  readonly #runtime: Runtime;

  /** `synchronized` is called whenever the server's overrides have been applied and answered. */
  constructor(runtime: Runtime, socket: AgentSocket, synchronized: () => void) {
    this.#runtime = runtime;
    this.#tails = new Tails(runtime.buffer, (batch, acknowledged) => socket.emit("tail.batch", batch, acknowledged));
    this.#reporter = new Reporter(
      () => ({ tree: runtime.tree(), status: runtime.overrides.status }),
      (report) => socket.emit("report", report),
    );

    socket.on("overrides", (set) => {
      const arrival = performance.now();
      this.#receiving = this.#receiving.then(() => this.#receive(set, arrival)).then(synchronized);
    });
    socket.on("search.cancel", (message) => this.#searches.get(message?.id)?.abort(new Error("It was cancelled.")));
    socket.on("tail.stop", (message) => {
      this.#startingTails.delete(message?.id);
      this.#tails.stop(message?.id);
    });
    answer(socket, {
      stats: () => readStats(runtime),
      activity: (request) => runtime.activity.read(request?.loggers === true),
      search: (request) => this.#search(request, search),
      statements: (request) => this.#search(request, count(statementCounter)),
      properties: (request) => this.#search(request, count(propertyCounter)),
      "tail.start": (request) => this.#startTail(request),
      "buffer.clear": ({ buffer }) => clearBuffer(runtime, buffer),
      "test-event": (request) => logTestEvent(runtime, request),
      catalog: () => readCatalog(runtime),
      preview: (request) => previewLayout(runtime, request),
    });

    runtime.watcher = this;
    runtime.uploads.sendThrough((capture, reply) => socket.emit("capture", capture, reply));
    this.#reporter.report();
    process.on("beforeExit", this.#flush);
  }

  eventAdded(): void {
    this.#tails.eventAdded();
  }

  stateChanged(): void {
    this.#reporter.reportSoon();
  }

  close(): void {
    process.off("beforeExit", this.#flush);
    this.#runtime.watcher = undefined;
    this.#runtime.uploads.sendThrough(undefined);
    this.#runtime.overrides.disconnected();
    this.#reporter.close();
    this.#startingTails.clear();
    this.#tails.close();
    for (const controller of this.#searches.values()) controller.abort(new Error("The connection ended."));
  }

  async #receive(set: OverrideSet, arrival: number): Promise<void> {
    const isOpen = () => this.#runtime.watcher === this;
    try {
      if (JSON.stringify(set).toLowerCase().includes("regex")) await loadLinearEngine();
      const adoptTriggers = await this.#runtime.recorders.prepare(set.overrides);
      if (!isOpen()) return;
      adoptTriggers();
      this.#runtime.overrides.receive(set, arrival);
    } catch (cause) {
      reportFault(`The server's overrides cannot be read: ${describeCause(cause)}`);
    }
    if (isOpen()) this.#reporter.report(true);
  }

  #matcherFor({ query }: CountRequest | TailRequest) {
    return createMatcher(query, this.#runtime.instance.id, this.#runtime.libraries.levels());
  }

  async #search<Request extends CountRequest, Answer>(
    request: Request,
    run: (log: EventLog, request: Request, matcher: Matcher, signal: AbortSignal) => Promise<Answer>,
  ) {
    const runtime = this.#runtime;
    const searches = this.#searches;
    searches.get(request.id)?.abort(new Error("A newer search took its place."));
    if (!searches.has(request.id) && searches.size >= LIMITS.searchesPerAgent) {
      throw new Error(`This instance is already running ${LIMITS.searchesPerAgent} searches. Try again in a moment.`);
    }
    const controller = new AbortController();
    searches.set(request.id, controller);
    try {
      const log =
        request.buffer == null
          ? runtime.buffer
          : memoryLog(memoryBuffer(runtime, request.buffer).buffer, runtime.sanitizer, (name) => runtime.hides(name));
      return await run(log, request, await this.#matcherFor(request), controller.signal);
    } finally {
      if (searches.get(request.id) === controller) searches.delete(request.id);
    }
  }

  async #startTail(request: TailRequest) {
    const { lastSeq } = this.#runtime.buffer;
    const afterSeq = Math.max(0, Math.min(Math.floor(request.afterSeq ?? lastSeq), lastSeq));
    this.#tails.stop(request.id);
    this.#startingTails.set(request.id, request);
    const isWanted = () => this.#startingTails.get(request.id) === request;
    try {
      const matcher = await this.#matcherFor(request);
      if (isWanted()) this.#tails.start(request.id, matcher, afterSeq);
      return { afterSeq };
    } finally {
      if (isWanted()) this.#startingTails.delete(request.id);
    }
  }
}

/** Whatever a request holds, its handler's failure goes back to the server and never into the application. */
function answer(socket: AgentSocket, answers: Answers): void {
  for (const [name, handler] of Object.entries(answers)) {
    socket.on(name as "stats", async (request, reply: (reply: Reply<never>) => void) => {
      if (typeof reply !== "function") return;
      try {
        reply({ ok: true, value: (await handler(request as never)) as never });
      } catch (cause) {
        reply({ ok: false, error: describeCause(cause) });
      }
    });
  }
}
