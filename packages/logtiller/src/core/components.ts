import type { OptionSpecs } from "@logtiller/shared/options";
import type { LogEvent } from "./event.ts";

/** Turns an event into text. */
export interface Layout {
  format(event: LogEvent): string;
  /** The value for a database parameter, where that is not the text: a `Date`, say. */
  formatRaw?(event: LogEvent): unknown;
  readonly header?: string;
  readonly footer?: string;
  /** Its text includes the error. Otherwise a text appender adds the error after it. */
  readonly rendersError?: boolean;
  /** It reads `event.location`, which is costly to capture. */
  readonly needsLocation?: boolean;
}

export type FilterDecision = "accept" | "deny" | "neutral";

export interface Filter {
  decide(event: LogEvent): FilterDecision;
}

/** Tells a buffering appender when to send. */
export interface Evaluator {
  triggers(event: LogEvent): boolean;
}

/** A destination. Its threshold and filters have been applied, and whatever it throws is caught and reported. */
export interface Appender {
  /** Takes its files and sockets. Runs after the appender that it replaces has closed. Events come even if it throws. */
  open?(): void;
  append(event: LogEvent): void;
  /** Writes what it holds without waiting for the event loop. Called as the process exits. */
  drain?(): void;
  /** Sends what it holds and lets go of everything. Called once; no event comes afterwards. */
  close?(): void | Promise<void>;
  /** Something other than its main layout reads `event.location`. */
  readonly needsLocation?: boolean;
}

/** What the library gives an appender. */
export interface AppenderContext {
  readonly name: string;
  /** Read it at each use: the console can change it. */
  readonly layout: Layout;
  /** The layout's text, followed by the error where the layout leaves that out. */
  format(event: LogEvent): string;
  /** Offers an event to the appenders that this one's `appenders` option names. */
  forward(event: LogEvent): void;
  /** Reports a fault, at a limited rate, on standard error and in the console. Never throws. */
  reportFault(cause: unknown): void;
  /** Counts events that were lost. */
  countDropped(events: number): void;
}

/** Options after checking: defaults filled in, levels as `Level`, sizes as bytes, nested components created. */
export type Options = Readonly<Record<string, unknown>>;

interface ComponentType {
  /** Without the `Appender`, `Layout` or `Filter` suffix. */
  readonly type: string;
  readonly aliases?: readonly string[];
  readonly description?: string;
  readonly options?: OptionSpecs;
}

export interface LayoutType<Checked = Options> extends ComponentType {
  create(options: Checked): Layout;
}

export interface FilterType<Checked = Options> extends ComponentType {
  /** `remote` is true when the console supplied the options, whose regular expressions must then run in linear time. */
  create(options: Checked, origin: { readonly remote: boolean }): Filter;
}

export interface EvaluatorType<Checked = Options> extends ComponentType {
  create(options: Checked): Evaluator;
}

/** What an appender would touch, for the agent's allow-lists. */
export interface Reach {
  /** Every file or folder that it may write. */
  readonly files?: readonly string[];
  /** Each as "host:port". */
  readonly destinations?: readonly string[];
}

export interface AppenderType<Checked = Options> extends ComponentType {
  /** False if it writes no text. Otherwise it takes a `layout`, and has a default one. */
  readonly usesLayout?: boolean;
  /** It takes an `appenders` list to forward to. */
  readonly forwards?: boolean;
  /** The console can create only the types that say what they reach; `{}` means nothing outside the process. */
  reach?(options: Checked): Reach;
  /** Throws for options that make no sense. Must not touch a file or socket: that is for `open`. */
  create(options: Checked, context: AppenderContext): Appender;
}
