import { z } from "zod";
import { LIMITS } from "../limits.ts";
import type { LoggerName } from "../logger-names.ts";
import type { OptionSpecs } from "../options.ts";
import type { Query } from "../query/ast.ts";
import type { Activity } from "./activity.ts";
import { appenderNameSchema, type Component } from "./common.ts";
import type { PropertiesAnswer, StatementsAnswer } from "./counts.ts";
import { type EventPosition, wireEventSchema } from "./events.ts";
import { type Condition, type OverrideSet, overrideResultSchema } from "./overrides.ts";
import type { Stats } from "./stats.ts";
import { treeChangeSchema } from "./tree.ts";

const epochMs = z.number().min(0).max(8.64e15);

export const instanceInfoSchema = z.object({
  /** Unique to one run of one process, and readable: host, process id and a random part. */
  id: z.string().min(1).max(200),
  host: z.string().max(255),
  pid: z.number().int(),
  startedAt: epochMs,
  /** "node 20.20.2", ".NET 8.0.1" */
  runtime: z.string().max(100),
  agentVersion: z.string().max(50),
  /** The application's own version, where it can be found. */
  applicationVersion: z.string().max(100).optional(),
});
export type InstanceInfo = z.infer<typeof instanceInfoSchema>;

/** The socket.io `auth` payload. */
export const handshakeSchema = z.object({
  protocol: z.number().int().positive(),
  token: z.string().max(1000),
  environment: z.string().min(1).max(100),
  service: z.string().min(1).max(100),
  instance: instanceInfoSchema,
  /** The union of its libraries' capabilities. */
  capabilities: z.array(z.string().max(100)).max(100),
});
export type Handshake = z.infer<typeof handshakeSchema>;

/** The `data` of a refused handshake. The agent tries again whatever the code. */
export interface HandshakeRefusal {
  code: "bad-token" | "forbidden" | "bad-handshake" | "unsupported-protocol" | "unavailable";
}

/** Sent on connecting, in answer to `overrides`, and whenever either part changes. Both parts take effect together. */
export const reportSchema = z.object({
  tree: treeChangeSchema.optional(),
  /** One result for each override of that revision that is meant for this instance. */
  status: z
    .object({ revision: z.number().int(), results: z.array(overrideResultSchema).max(LIMITS.overridesPerService) })
    .optional(),
});
export type Report = z.infer<typeof reportSchema>;

export interface SearchRequest {
  /** For `search.cancel`. */
  id: string;
  query: Query;
  /** A Memory appender's name; the agent's own buffer when absent. */
  buffer?: string;
  limit: number;
  /** Both exclusive. */
  before?: EventPosition;
  after?: EventPosition;
  /** Oldest first, instead of newest first. */
  ascending?: boolean;
  /** Also count every match, whatever `limit`, in buckets that start at multiples of this. */
  histogramMs?: number;
}

/** Selects events as a search does, and is cancelled as one is. */
export type CountRequest = Pick<SearchRequest, "id" | "query" | "buffer" | "before" | "after">;

export const histogramBucketSchema = z.object({ time: epochMs, counts: z.record(z.string(), z.number()) });

export const searchAnswerSchema = z.object({
  events: z.array(wireEventSchema).max(LIMITS.searchResults),
  /** Further matches exist; `limit` or the byte limit cut the answer. */
  more: z.boolean(),
  /** The newest `seq` when the search began. A tail that starts after it misses and repeats nothing. */
  lastSeq: z.number().int().nonnegative(),
  /** The oldest event kept. Only warnings and errors reach that far when `completeSince` is later. */
  oldestTime: epochMs.nullable(),
  completeSince: epochMs.nullable(),
  /** `counts` is by level name. Empty buckets are left out. */
  histogram: z.array(histogramBucketSchema).max(10_000).optional(),
});
export type SearchAnswer = z.infer<typeof searchAnswerSchema>;

export interface TailRequest {
  id: string;
  query: Query;
  /** Replays the buffer from here. Absent: only what is logged from now on. */
  afterSeq?: number;
}

export const tailBatchSchema = z.object({
  id: z.string().max(100),
  events: z.array(wireEventSchema).max(LIMITS.batchEvents),
  /** The `throughSeq` of the batch before, or where the tail began. It reveals a batch lost between two servers. */
  afterSeq: z.number().int().nonnegative().optional(),
  /** Everything up to here has been sent, filtered out or counted in `skipped`. */
  throughSeq: z.number().int().nonnegative(),
  /** Events that left the buffer before this tail read them. Some might not have matched. */
  skipped: z.number().int().nonnegative(),
});
export type TailBatch = z.infer<typeof tailBatchSchema>;

export const captureUploadSchema = z.object({
  /** Chosen by the agent, so that a repeated upload is stored once. */
  id: z.uuid(),
  kind: z.enum(["flight-recorder", "last-words"]),
  /** The instance that logged the events: for last words, the one that died. */
  instance: instanceInfoSchema,
  time: epochMs,
  /** The message of the event that caused it. */
  title: z.string().max(500),
  /** Oldest first. */
  events: z.array(wireEventSchema).max(LIMITS.captureEvents),
  /** Older events left out to fit the limits. */
  omitted: z.number().int().nonnegative(),
  /** The flight recorders that it was made for. */
  overrideIds: z.array(z.string().max(100)).max(LIMITS.overridesPerService).optional(),
});
export type CaptureUpload = z.infer<typeof captureUploadSchema>;

export interface TestEventRequest {
  logger: LoggerName;
  level: string;
  message: string;
  /** Logged within this context. */
  context?: Condition;
}

/** What really became of a test event. */
export const testEventAnswerSchema = z.object({
  buffered: z.boolean(),
  /** The appenders that took it, in order. Those behind a forwarding appender are not listed. */
  delivered: z.array(appenderNameSchema).max(1000),
});
export type TestEventAnswer = z.infer<typeof testEventAnswerSchema>;

export interface ComponentDescription {
  type: string;
  description?: string;
  options: OptionSpecs;
  /** Appenders only. */
  usesLayout?: boolean;
  /** Appenders only: it takes `appenders`, the names of those that it passes events to. */
  forwards?: boolean;
  /** Appenders only: why this agent would refuse to create one, whatever its options. */
  refusal?: string;
}

export interface Catalog {
  appenders: ComponentDescription[];
  layouts: ComponentDescription[];
  filters: ComponentDescription[];
  evaluators?: ComponentDescription[];
}

/** Questions that the server asks an agent, each answered through the socket.io acknowledgement. */
export interface AgentRequests {
  stats: { request: Record<string, never>; answer: Stats };
  activity: { request: { loggers?: boolean }; answer: Activity };
  search: { request: SearchRequest; answer: SearchAnswer };
  /** These two need the capability `statements`. */
  statements: { request: CountRequest; answer: StatementsAnswer };
  properties: { request: CountRequest; answer: PropertiesAnswer };
  /** Starting a tail whose id is running replaces it. Tails end with the connection. */
  "tail.start": { request: TailRequest; answer: { afterSeq: number } };
  "buffer.clear": { request: { buffer: string }; answer: { cleared: number } };
  "test-event": { request: TestEventRequest; answer: TestEventAnswer };
  catalog: { request: Record<string, never>; answer: Catalog };
  /** Formats the newest buffered event (of `logger` and below, when given), or a sample if there is none. */
  preview: { request: { layout: Component; logger?: LoggerName }; answer: { text: string; sample: boolean } };
}

export type Reply<Answer> = { ok: true; value: Answer } | { ok: false; error: string };

export type ServerToAgent = {
  [Name in keyof AgentRequests]: (
    request: AgentRequests[Name]["request"],
    reply: (reply: Reply<AgentRequests[Name]["answer"]>) => void,
  ) => void;
} & {
  overrides: (set: OverrideSet) => void;
  "search.cancel": (message: { id: string }) => void;
  "tail.stop": (message: { id: string }) => void;
};

export interface AgentToServer {
  report: (report: Report) => void;
  /** An agent keeps at most `TAIL_WINDOW` batches of a tail unacknowledged. */
  "tail.batch": (batch: TailBatch, acknowledge: () => void) => void;
  /** `ok` once it is stored. */
  capture: (capture: CaptureUpload, reply: (reply: Reply<null>) => void) => void;
}
