import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Catalog, TestEventAnswer, TestEventRequest } from "@logtiller/shared/protocol/agent";
import type { Component } from "@logtiller/shared/protocol/common";
import type { AppenderState, LoggerState } from "@logtiller/shared/protocol/tree";
import type { Capability } from "@logtiller/shared/protocol/version";
import type { Admission } from "@logtiller/shared/rules/gate";
import type { Plan } from "@logtiller/shared/rules/layering";
import type { JsonObject } from "@logtiller/shared/values";
import type { Reach } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import type { AgentSettings } from "./options.ts";

/** An enabled event, already frozen. A library whose root can log gives `null` as the logger. */
export type SourceEvent = Omit<LogEvent, "logger"> & { readonly logger: LoggerName };

/** Takes a library's line apart, and lays its fields over the context. Never throws. */
export type LineParser = (line: string, context: JsonObject) => Pick<SourceEvent, "message" | "properties" | "error">;

/** An enabled event that a library has already turned into a line. */
export interface SourceLine extends Pick<SourceEvent, "time" | "level" | "logger" | "template"> {
  readonly text: string;
  /** Only `parse` reads it, so it may hold whatever else that needs. */
  readonly context: JsonObject;
  readonly parse: LineParser;
}

/** The agent's side of the contract with a logging library. Its functions need no `this`. */
export interface SourceHost {
  /** The agent's option of that name. */
  readonly names?: AgentSettings["names"];
  /** True while the agent takes the bridges that it was started with. */
  readonly starting?: boolean;
  /** Takes every enabled event. Never throws. May apply a new plan before it returns, when a budget runs out. */
  record(event: SourceEvent, admission: Admission): void;
  /** Like `record`. The line is parsed only if someone reads it. */
  recordLine(line: SourceLine, admission: Admission): void;
  /**
   * The tree has changed. Cheap to call often. `newLogger` is one that the source's plan does not name; if an override
   * does, the source gets a new plan before this returns.
   */
  treeChanged(newLogger?: string): void;
  /** The application changed its own settings; the agent checks and applies its overrides again, at once. */
  reconfigured(): void;
  /** Why the application's allow-lists forbid an appender that touches this, if they do. */
  refuseReach(reach: Reach): string | undefined;
  /** An event as a filter, layout or appender from the console may see it: redacted, or emptied if it is hidden. */
  censor(event: LogEvent): LogEvent;
}

export interface SourceTree {
  /** The root first. At most `LIMITS.treeLoggers`, keeping those that have settings. */
  readonly loggers: LoggerState[];
  /** Those of `loggers` that are listed only because of an override. Another library may yet turn out to have them. */
  readonly unborn?: ReadonlySet<LoggerName>;
  readonly omittedLoggers: number;
  readonly appenders: AppenderState[];
  readonly threshold?: { readonly configured: Level; readonly effective: Level };
}

/** Calls since the counts were last taken. Idle loggers are left out. */
export interface SourceCounts {
  readonly loggers: {
    name: LoggerName;
    events: number;
    /** Disabled calls, by level name. */
    suppressed?: Record<string, number>;
    guarded?: boolean;
  }[];
  /** `dropped` is a running total. */
  readonly appenders: { name: string; events: number; dropped: number; lastError?: Fault }[];
  readonly faults?: readonly Fault[];
}

export interface Fault {
  readonly time: number;
  readonly message: string;
}

/** One of the application's Memory appenders. Its events are not redacted. */
export interface SourceBuffer {
  readonly name: string;
  readonly size: number;
  readonly bytes: number;
  readonly maxEvents: number;
  readonly maxBytes: number;
  /** It holds the events numbered from `lastSeq - size + 1` to `lastSeq`. */
  readonly lastSeq: number;
  at(seq: number): LogEvent | undefined;
  clear(): void;
}

/** A plan that has been checked, with whatever it needs already made. Exactly one of the two is called. */
export interface PreparedPlan {
  /** Takes effect between two events. Never throws. */
  commit(): void;
  abort(): void;
}

/** Names the override that a library cannot apply. The agent fails it, and prepares the rest again. */
export class OverrideRefused extends Error {
  constructor(
    readonly overrideId: string,
    message: string,
  ) {
    super(message);
  }
}

/** How surely a library is the application's own. The highest owns the tree's root, and an unused one is not shown. */
export const RANK = {
  unused: 0,
  console: 1,
  debug: 2,
  /** It has loggers, which have written nothing yet. */
  idle: 3,
  /** A framework's own logger, which often writes the first lines and then gives way. */
  framework: 4,
  logging: 5,
  /** The application passed it to the agent. */
  chosen: 6,
} as const;

export type Rank = (typeof RANK)[keyof typeof RANK];

export const rankOf = (source: Source) => source.rank ?? RANK.chosen;

/** A logging library as the agent sees it: describe the tree, apply settings, tap events. */
export interface Source {
  readonly library: string;
  /** Of the installed copies, where they are known. */
  readonly versions?: ReadonlySet<string>;
  /** `chosen` if absent. It may rise at any time. */
  readonly rank?: Rank;
  readonly capabilities: readonly Capability[];
  /** Lowest first, on log4net's scale, with upper-case names. */
  levels(): readonly Level[];
  describe(): SourceTree;
  /**
   * Readies a plan to replace the current one, changing nothing yet. The plan has only settings within this source's
   * capabilities, and names only appenders that it has or that the plan creates. Loggers need not exist yet.
   * @throws OverrideRefused
   */
  prepare(plan: Plan): PreparedPlan;
  takeCounts(): SourceCounts;
  buffers?(): readonly SourceBuffer[];
  /** Logs a real event and reports which appenders took it. */
  logTestEvent?(request: TestEventRequest): Pick<TestEventAnswer, "delivered">;
  catalog?(): Catalog;
  preview?(layout: Component, event: LogEvent): string;
  /** Removes every override and hook, and closes the appenders that overrides created. */
  stop(): void | Promise<void>;
}

/** What stands behind the public `Bridge` type. It may extend a source that the host has already, and return that. */
export type SourceFactory = (host: SourceHost) => Source;
