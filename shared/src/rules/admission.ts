import type { Level } from "../levels.ts";
import type { StatementContent } from "../statements/text.ts";

/** Why an event is enabled. */
export interface Admission {
  readonly consoleOnly: boolean;
  /** The override whose budget pays for the event; absent if the application would have logged it anyway. */
  readonly overrideId?: string;
  /**
   * Present while the answer depends on the call's statement; see `settle`. Where `content` is only a cheap guess,
   * `confirm` gives the real one, and is called before any override acts.
   */
  readonly decide?: (content: StatementContent, confirm?: () => StatementContent) => Admission | undefined;
}

/** How many events of a statement reach the appenders. Zero mutes it. */
export interface Limit {
  readonly perSecond: number;
  readonly overrideId: string;
}

/** What the overrides on one statement come to. */
export interface StatementPlan {
  /** The override that enables it whatever the logger's level. */
  enabledBy?: string;
  /** The same, for the console alone. */
  consoleOnlyBy?: string;
  limit?: Limit;
}

/** The overrides on the statements of one logger. Its descendants do not inherit them. */
export interface StatementGate {
  /** The values of the levels at which one of them enables a statement. */
  readonly opens: readonly number[];
  /** `byLevel` is what the logger's level makes of the call. It is returned unless a statement of this level is overridden. */
  admit(level: Level, byLevel: Admission | undefined): Admission | undefined;
}
