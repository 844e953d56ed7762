import { z } from "zod";
import type { ApiEvent } from "../api/events.ts";
import type { Problem } from "../api/problem.ts";
import { LIMITS } from "../limits.ts";

export const tailSubscriptionSchema = z.object({
  /** Chosen by the client. Using one again replaces that tail. */
  id: z.string().min(1).max(64),
  environment: z.string().max(100),
  /** Absent: every service of the environment that the caller may see. */
  service: z.string().max(100).optional(),
  instance: z.string().max(200).optional(),
  /** Narrows to this logger and its descendants. */
  logger: z.string().max(LIMITS.loggerNameLength).optional(),
  q: z.string().default(""),
  /**
   * Where to resume, by instance: a search's `lastSeq`, or a batch's `throughSeq`. When given, an instance that it
   * does not name is replayed from the start of its buffer. When absent, only new events come.
   */
  after: z.record(z.string(), z.number().int().nonnegative()).optional(),
});
export type TailSubscription = z.input<typeof tailSubscriptionSchema>;

export interface ViewerBatch {
  id: string;
  instance: string;
  events: ApiEvent[];
  throughSeq: number;
  skipped: number;
}

/** Says what to fetch again. Bursts are merged. */
export interface ChangeNotice {
  topic: "services" | "loggers" | "overrides" | "audit" | "captures";
  environment?: string;
  service?: string;
}

/** Something that the server depends on does not work. */
export interface ServerProblem {
  part: "database" | "redis" | "servers";
  /** Whole sentences: what does not work, then why. */
  message: string;
}

/** The console's socket signs in with the session cookie, or with `auth: { token }`. */
export interface ConsoleToServer {
  "tail.start": (
    tail: TailSubscription,
    reply: (reply: { ok: true } | { ok: false; problem: Problem }) => void,
  ) => void;
  "tail.stop": (message: { id: string }) => void;
}

export interface ServerToConsole {
  changed: (change: ChangeNotice) => void;
  /** Every current problem: whenever the list changes, and on connecting unless it is empty. */
  problems: (problems: ServerProblem[]) => void;
  /** Acknowledge each batch: an instance sends no more while its window is full. */
  "tail.batch": (batch: ViewerBatch, acknowledge: () => void) => void;
  /** An instance could not join the tail. */
  "tail.refused": (refusal: { id: string; instance: string; reason: string }) => void;
}
