import { basename } from "node:path";
import type { Level } from "@logtiller/shared/levels";
import { rootWiring } from "../common/adapter.ts";
import { type Outlet, OutletNames } from "../common/outlet.ts";
import type { BridgeTree, TreeNode } from "../common/tree.ts";

/** The part of pino's `transport` option that says where lines go, and from which level. */
export interface PinoTransport {
  readonly target?: string;
  readonly targets?: readonly {
    readonly target?: string;
    readonly level?: string;
    readonly pipeline?: readonly { readonly target: string }[];
  }[];
}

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

export interface StreamOutlet extends Outlet {
  threshold?: Level;
  readonly entry?: Entry;
}

export const NOWHERE: Stream = { write() {} };

const HAS_TARGET_LEVELS = Symbol.for("pino.transport.usesMultistream");
const UNKNOWN_TARGETS =
  "pino keeps the targets in a worker thread. With two or more, each has its own level, info by default. " +
  "Give pinoBridge the same `transport` option to see them here.";

function describeStream(stream: Stream): Pick<Outlet, "name" | "type" | "options"> {
  if (stream.worker) return { name: "transport", type: "transport", options: { note: UNKNOWN_TARGETS } };
  if (typeof stream.file === "string")
    return { name: basename(stream.file), type: "file", options: { file: stream.file } };
  const name = stream.fd === 1 ? "stdout" : stream.fd === 2 ? "stderr" : "stream";
  return { name, type: name, options: {} };
}

/** The destination of a pino logger, as outlets: one stream, the entries of a multistream, or a transport's targets. */
export class PinoStreams {
  /** False where a worker thread chooses among targets, out of the bridge's reach. */
  readonly routes: boolean;
  private readonly names = new OutletNames();
  private list: StreamOutlet[] = [];

  /** @param levelAt The lowest level that passes a limit given as pino's number or name. */
  constructor(
    readonly stream: Stream,
    private readonly tree: BridgeTree,
    private readonly levelAt: (limit: number | string) => Level | undefined,
    transport: PinoTransport | undefined,
  ) {
    const targets = (stream.worker && transport?.targets) || [];
    this.routes = targets.length < 2 && !(HAS_TARGET_LEVELS in stream);
    if (stream.streams) return;
    const known = stream.worker && transport ? { options: { target: transport.target ?? targets[0]?.target } } : {};
    if (this.routes || targets.length === 0) this.list = [{ ...this.outletFor(stream), ...known }];
    else this.list = targets.map((target) => this.targetOutlet(target));
  }

  /** A multistream can gain and lose entries at any time. */
  outlets(): readonly StreamOutlet[] {
    const entries = this.stream.streams;
    if (!entries || this.mirrors(entries)) return this.list;
    const kept = new Map(this.list.map((outlet) => [outlet.entry, outlet]));
    for (const { entry, name } of this.list) if (!entries.includes(entry as Entry)) this.names.release(name);
    this.list = entries.map((entry) => kept.get(entry) ?? this.outletFor(entry.stream, entry));
    this.tree.invalidate();
    return this.list;
  }

  /** Brings the thresholds up to date with levels that the application changed in place. */
  refresh(): readonly StreamOutlet[] {
    for (const outlet of this.outlets()) {
      if (outlet.entry) outlet.threshold = this.thresholdFor(outlet.entry.stream, outlet.entry);
    }
    return this.list;
  }

  readonly wiring = (node: TreeNode) => rootWiring(node, this.outlets());

  /** Counts a line that pino delivered by itself. */
  count(level: Level): void {
    for (const outlet of this.outlets()) {
      if (!outlet.threshold || level.value >= outlet.threshold.value) outlet.events++;
    }
  }

  /** A destination that takes one line to just the outlets on its route, and counts it. */
  select(node: TreeNode, level: Level, numberOf: (level: Level) => number): Stream {
    const { tree } = this;
    const outlets = this.outlets();
    const route = tree.route(node, this.wiring);
    const takers = outlets.filter((outlet) => route.has(outlet.name) && tree.passes(outlet, level));
    for (const outlet of takers) outlet.events++;
    if (!this.routes) return this.stream;
    if (!this.stream.streams) return takers.length > 0 ? this.stream : NOWHERE;
    // A view of the multistream with other entries, so that pino still applies `dedupe` and passes its metadata on.
    const streams = this.list
      .filter(({ name }) => route.has(name))
      .map(({ name, entry }) => {
        const tuned = tree.plan.appenders.get(name)?.threshold?.value;
        return tuned ? { ...entry, level: numberOf(tuned) } : entry;
      }) as Entry[];
    return Object.create(this.stream, { streams: { value: streams.sort((a, b) => a.level - b.level) } });
  }

  private mirrors(entries: readonly Entry[]): boolean {
    return entries.length === this.list.length && entries.every((entry, index) => entry === this.list[index]?.entry);
  }

  private thresholdFor(stream: Stream, entry?: Entry): Level | undefined {
    if (entry) return this.levelAt(entry.level);
    return HAS_TARGET_LEVELS in stream ? this.levelAt("info") : undefined;
  }

  private outletFor(stream: Stream, entry?: Entry): StreamOutlet {
    const { name, type, options } = describeStream(stream);
    return {
      name: this.names.take(name),
      type,
      options,
      threshold: this.thresholdFor(stream, entry),
      entry,
      events: 0,
    };
  }

  private targetOutlet({ target, pipeline, level = "info" }: NonNullable<PinoTransport["targets"]>[number]) {
    const module = target ?? pipeline?.at(-1)?.target ?? "pipeline";
    const name = this.names.take(basename(module));
    return { name, type: "transport", options: { target: module }, threshold: this.levelAt(level), events: 0 };
  }
}
