import { basename } from "node:path";
import type { Level } from "@logtiller/shared/levels";
import { processWide } from "../../core/process-wide.ts";
import type { Destination, DestinationTraits } from "../common/destination.ts";
import type { BridgeTree, TreeNode, Wiring } from "../common/tree.ts";

/** The part of pino's `transport` option that says where lines go, and from which level. */
export interface PinoTransport {
  readonly target?: string;
  readonly targets?: readonly {
    readonly target?: string;
    readonly level?: string;
    readonly pipeline?: readonly { readonly target: string }[];
  }[];
}

/** The transports that were seen being made, by their streams. */
export const knownTransports = processWide("pinoTransports", () => new WeakMap<object, PinoTransport>());

export interface Stream {
  write(line: string): unknown;
  readonly fd?: number;
  readonly file?: string;
  readonly worker?: object;
  /** Of a multistream, lowest level first. */
  readonly streams?: readonly Entry[];
}

export interface Entry {
  readonly stream: Stream;
  readonly level: number;
}

export interface StreamDestination extends Destination {
  threshold?: Level;
  readonly entry?: Entry;
}

/** What the streams need to know of their logger. */
export interface StreamsOwner {
  /** The lowest level that passes a limit given as pino's number or name. */
  levelAt(limit: number | string): Level | undefined;
  numberOf(level: Level): number;
  name(traits: DestinationTraits, siblings: string[]): string;
  wiring(node: TreeNode): Wiring;
}

export const NOWHERE: Stream = { write() {} };

const NEEDS_METADATA = Symbol.for("pino.metadata");

/** Takes a line, and what pino tells a stream about it, until it is known where the line goes. */
export class HeldLine implements Stream {
  readonly [NEEDS_METADATA] = true;
  #text = "";

  write(line: string): void {
    this.#text = line;
  }

  sendTo(stream: Stream): void {
    if (Reflect.get(stream, NEEDS_METADATA) === true) Object.assign(stream, this);
    stream.write(this.#text);
  }
}

const HAS_TARGET_LEVELS = Symbol.for("pino.transport.usesMultistream");
const UNKNOWN_TARGETS =
  "pino keeps the targets in a worker thread. With two or more, each has its own level, info by default. " +
  "Start with logtiller/register, or give pinoBridge the same `transport` option, to see them here.";

function describeStream(stream: Stream, transport = knownTransports.get(stream)): DestinationTraits {
  if (stream.worker) {
    const options = transport
      ? { target: transport.target ?? transport.targets?.[0]?.target }
      : { note: UNKNOWN_TARGETS };
    return { stem: "transport", type: "transport", options };
  }
  if (typeof stream.file === "string")
    return { stem: basename(stream.file), type: "file", options: { file: stream.file } };
  const type = stream.fd === 1 ? "stdout" : stream.fd === 2 ? "stderr" : "stream";
  return { stem: type, type, options: {} };
}

/** Where a pino logger writes: one stream, the entries of a multistream, or a transport's targets. */
export class PinoStreams {
  readonly stream: Stream;
  /** False where a worker thread chooses among targets, out of the bridge's reach. */
  routes = true;
  readonly #tree: BridgeTree;
  readonly #owner: StreamsOwner;
  #list: StreamDestination[] = [];

  constructor(stream: Stream, tree: BridgeTree, owner: StreamsOwner) {
    this.stream = stream;
    this.#tree = tree;
    this.#owner = owner;
  }

  /** Names the destinations afresh. */
  read(transport = knownTransports.get(this.stream)): void {
    const { stream } = this;
    const targets = (stream.worker && transport?.targets) || [];
    this.routes = targets.length < 2 && !(HAS_TARGET_LEVELS in stream);
    this.#list = [];
    if (stream.streams) this.#destinations();
    else if (this.routes || targets.length === 0) {
      const threshold = HAS_TARGET_LEVELS in stream ? this.#owner.levelAt("info") : undefined;
      this.#append({ ...describeStream(stream, transport), threshold });
    } else {
      for (const { target, pipeline, level = "info" } of targets) {
        const module = target ?? pipeline?.at(-1)?.target ?? "pipeline";
        const threshold = this.#owner.levelAt(level);
        this.#append({ stem: basename(module), type: "transport", options: { target: module }, threshold });
      }
    }
  }

  /** Brings the thresholds up to date with levels that the application changed in place. */
  refresh(): readonly StreamDestination[] {
    for (const destination of this.#destinations()) {
      if (destination.entry) destination.threshold = this.#owner.levelAt(destination.entry.level);
    }
    return this.#list;
  }

  /** Counts a line that pino delivered by itself. */
  count(level: Level): void {
    for (const destination of this.#destinations()) {
      if (!destination.threshold || level.value >= destination.threshold.value) destination.events++;
    }
  }

  /** A stream that takes one line to just the destinations on its route, and counts it. */
  select(node: TreeNode, level: Level): Stream {
    const tree = this.#tree;
    const onRoute = this.#destinations().filter((each) => !tree.isDetached(node, each, this.#owner.wiring));
    const takers = onRoute.filter((destination) => tree.passes(destination, level));
    for (const destination of takers) destination.events++;
    if (!this.routes) return this.stream;
    if (!this.stream.streams) return takers.length > 0 ? this.stream : NOWHERE;
    // A view of the multistream with other entries, so that pino still applies `dedupe` and passes its metadata on.
    const streams = onRoute.map(({ name, entry }) => {
      const tuned = tree.plan.appenders.get(name)?.threshold?.value;
      return tuned ? { ...entry, level: this.#owner.numberOf(tuned) } : entry;
    }) as Entry[];
    return Object.create(this.stream, { streams: { value: streams.sort((a, b) => a.level - b.level) } });
  }

  /** A multistream can gain and lose entries at any time. */
  #destinations(): readonly StreamDestination[] {
    const entries = this.stream.streams;
    if (!entries || this.#mirrors(entries)) return this.#list;
    this.#list = this.#list.filter(({ entry }) => entries.includes(entry as Entry));
    for (const entry of entries) {
      if (this.#list.some((destination) => destination.entry === entry)) continue;
      this.#append({ ...describeStream(entry.stream), threshold: this.#owner.levelAt(entry.level) }, entry);
    }
    this.#list.sort((a, b) => entries.indexOf(a.entry as Entry) - entries.indexOf(b.entry as Entry));
    this.#tree.invalidate();
    return this.#list;
  }

  #mirrors(entries: readonly Entry[]): boolean {
    return entries.length === this.#list.length && entries.every((entry, index) => entry === this.#list[index]?.entry);
  }

  #append(traits: DestinationTraits, entry?: Entry): void {
    const { type, options, threshold } = traits;
    const siblings = this.#list.map(({ name }) => name);
    this.#list.push({ name: this.#owner.name(traits, siblings), type, options, threshold, entry, events: 0 });
  }
}
