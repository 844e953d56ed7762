import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Admission, StatementGate } from "@logtiller/shared/rules/gate";
import { EMPTY_PLAN, type Plan } from "@logtiller/shared/rules/layering";
import { type AppenderSlot, sendersFirst, type Tuning } from "./appender-slot.ts";
import { type AppenderDefinition, sameDefinition } from "./definitions.ts";
import type { LogEvent } from "./event.ts";
import { printNotice, reportFault } from "./faults.ts";
import { buildAppender, type InstalledAppender } from "./install.ts";
import { type Dispatcher, LoggerNode } from "./logger-node.ts";
import { LoggerTable } from "./logger-table.ts";
import { processWide } from "./process-wide.ts";
import { type HierarchySettings, type LoggerRoute, NO_SETTINGS, RouteTable } from "./routes.ts";

/** A checked configuration, in which nothing has been opened. */
export interface RepositorySettings extends HierarchySettings {
  readonly appenders: ReadonlyMap<string, AppenderDefinition>;
}

/** What overrides lay over the application's own settings. */
export interface Overlay {
  readonly plan: Plan;
  readonly created: ReadonlyMap<string, InstalledAppender>;
  readonly tunings: ReadonlyMap<string, Partial<Tuning>>;
}

export const NO_OVERLAY: Overlay = { plan: EMPTY_PLAN, created: new Map(), tunings: new Map() };

/** What the repository tells the agent. */
export interface RepositoryObserver {
  record(event: LogEvent, admission: Admission): void;
  treeChanged(): void;
  reconfigured(): void;
}

/** No program has this many modules, so its loggers must be named after data, such as request ids. */
const SUSPICIOUS_LOGGER_COUNT = 50_000;

/** The loggers of a process, their settings and their appenders. */
export class Repository implements Dispatcher {
  readonly loggers: LoggerTable = new LoggerTable();
  settings: HierarchySettings = NO_SETTINGS;
  /** The appenders that the application configured. */
  appenders: ReadonlyMap<string, InstalledAppender> = new Map();
  overlay: Overlay = NO_OVERLAY;
  tap: Dispatcher["tap"];
  depth = 0;

  #observer: RepositoryObserver | undefined;
  #table = new RouteTable(NO_SETTINGS, EMPTY_PLAN, new Map());
  readonly #closing = new Set<Promise<void>>();
  #skipsNoAppenderHint = false;
  #loggersCreated = 0;

  getLogger(name: string): LoggerNode {
    let logger = this.loggers.get(name);
    if (logger) return logger;
    logger = new LoggerNode(name, this, this.#table.routeOf(name), this.#table.statementsOf(name));
    this.loggers.add(logger, this.settings.loggers.has(name) || this.overlay.plan.loggers.has(name));
    if (++this.#loggersCreated === SUSPICIOUS_LOGGER_COUNT) {
      reportFault(
        `${SUSPICIOUS_LOGGER_COUNT} loggers have been created, the latest "${name}", and the console cannot list them all. ` +
          "Name loggers after code, and put ids in properties or withContext().",
      );
    }
    this.#observer?.treeChanged();
    return logger;
  }

  routeOf(name: LoggerName): LoggerRoute {
    return this.#table.routeOf(name);
  }

  statementsOf(name: LoggerName): StatementGate | undefined {
    return this.#table.statementsOf(name);
  }

  get threshold(): Level {
    return this.overlay.plan.threshold?.value ?? this.settings.threshold;
  }

  /** The application's appenders and those that overrides created. */
  allAppenders(): Map<string, InstalledAppender> {
    return new Map([...this.overlay.created, ...this.appenders]);
  }

  /**
   * Replaces the application's settings between two events. An appender whose definition is unchanged keeps running.
   * If an appender cannot be created, this throws and nothing has changed.
   */
  configure(settings: RepositorySettings): void {
    const next = new Map<string, InstalledAppender>();
    const fresh: AppenderSlot[] = [];
    for (const [name, definition] of settings.appenders) {
      const current = this.appenders.get(name);
      const kept = current && sameDefinition(current.definition, definition) ? current.slot : undefined;
      const installed = buildAppender(name, definition, kept);
      next.set(name, installed);
      if (!kept) fresh.push(installed.slot);
    }

    const retired = [...this.appenders].filter(([name, { slot }]) => next.get(name)?.slot !== slot);
    // What a surviving forwarder holds was logged under the old settings, and goes where they said.
    const orphaned = new Set(retired.map(([, { slot }]) => slot));
    for (const { slot } of [...this.overlay.created.values(), ...next.values()]) {
      if (slot.targets.some((target) => orphaned.has(target))) slot.drain();
    }
    this.#close(orphaned);
    this.appenders = next;
    this.settings = settings;
    this.#skipsNoAppenderHint = settings.appenders.size > 0;
    this.#refresh();
    for (const slot of fresh) slot.open();
    this.#observer?.reconfigured();
  }

  /** Replaces the overlay between two events, closing the appenders that only the old one had. */
  setOverlay(overlay: Overlay): void {
    const retired = [...this.overlay.created].filter(([name, { slot }]) => overlay.created.get(name)?.slot !== slot);
    this.#close(retired.map(([, { slot }]) => slot));
    this.overlay = overlay;
    this.#refresh();
  }

  /** @throws Error if an agent is attached already. */
  observe(observer: RepositoryObserver | undefined): void {
    if (observer && this.#observer) throw new Error("An agent is already running in this process; stop it first");
    this.#observer = observer;
    this.tap = observer?.record;
  }

  nowhereToWrite(logger: string): void {
    if (this.#skipsNoAppenderHint) return;
    this.#skipsNoAppenderHint = true;
    printNotice(
      `logger "${logger}" has no appender, so its events go nowhere. Attach one, or call configure() to log to the console.`,
    );
  }

  /** Writes out what appenders hold, without waiting. */
  drain(): void {
    for (const slot of sendersFirst([...this.allAppenders().values()].map(({ slot }) => slot))) slot.drain();
  }

  /** Closes every appender. Levels stay as they are, and later events reach none. */
  async shutdown(): Promise<void> {
    this.#close([...this.allAppenders().values()].map(({ slot }) => slot));
    this.appenders = new Map();
    this.overlay = { ...this.overlay, created: new Map() };
    this.#skipsNoAppenderHint = true;
    this.#refresh();
    this.#observer?.treeChanged();
    await this.closed();
  }

  /** Settles when every appender that has been told to close has done so. */
  async closed(): Promise<void> {
    await Promise.all(this.#closing);
  }

  #close(slots: Iterable<AppenderSlot>): void {
    for (const slot of sendersFirst(slots)) {
      const closed = slot.close();
      this.#closing.add(closed);
      void closed.then(() => this.#closing.delete(closed));
    }
  }

  #refresh(): void {
    const appenders = this.allAppenders();
    const slots = new Map([...appenders].map(([name, { slot }]) => [name, slot]));
    for (const [name, { slot, tuning, definition }] of appenders) {
      slot.tune({ ...tuning, ...this.overlay.tunings.get(name) });
      slot.targets = definition.appenders.flatMap((target) => slots.get(target) ?? []);
    }
    this.#table = new RouteTable(this.settings, this.overlay.plan, slots);
    for (const [name, logger] of this.loggers)
      logger.setRoute(this.#table.routeOf(name), this.#table.statementsOf(name));
  }
}

/** The one repository of this process (of this thread, in a worker). */
export const repository: Repository = processWide("repository", () => {
  const created = new Repository();
  process.on("exit", () => created.drain());
  return created;
});
