import { DEFAULT_BUDGET } from "../limits.ts";
import type { Budget, Condition, Keep, OverrideSettings } from "../protocol/overrides.ts";
import type { Capability } from "../protocol/version.ts";
import { readsBaggage } from "../traces.ts";

// To add a setting, add its field to `settingsSchema`. The compiler then asks for its definition here, and for a
// handler in each part that has to act on it. The schema stands apart only because agents must not load zod.

/** Fields that qualify `level`, and are not settings of their own. */
type LevelOption = "consoleOnly" | "when" | "flightRecorder" | "trigger" | "notify";

export type SettingName = Exclude<keyof OverrideSettings, "logger" | LevelOption | "statement" | "statementText">;
type SomeSettings = Partial<OverrideSettings>;
type ValueOf<Name extends SettingName> = NonNullable<OverrideSettings[Name]>;

/** The smallest piece of an override that a later one can take over. */
export interface Part {
  /** Two parts with the same slot set the same thing. The slot does not include the logger. */
  readonly slot: string;
  /** A further slot that this part takes over from an earlier override. */
  readonly alsoTakes?: string;
  readonly settings: SomeSettings;
  /** What a library must be able to do to apply it. */
  readonly needs: readonly SettingCapability[];
}

interface Definition<Value> {
  /** False for a setting that has nothing to do with the override's `logger`. */
  readonly concernsLogger: boolean;
  /** Whether it can enable events, which a budget then counts. */
  budgeted?(value: Value): boolean;
  parts(value: Value, all: SomeSettings): Part[];
  /** A noun phrase that stands alone, for the audit trail and the command line. */
  describe(value: Value, logger: string, all: SomeSettings): string;
  /** Short phrases for the console, which shows the logger beside them. */
  labels(value: Value, all: SomeSettings): string[];
}

/** Each capability that a setting can need, worded to follow "the agent cannot". */
export const ACTIONS = {
  level: "change levels",
  consoleOnly: "keep events for the console only",
  when: "apply a level to a matching context only",
  traces: "read a trace's baggage",
  flightRecorder: "run a flight recorder",
  trigger: "trigger a flight recorder by a query",
  keep: "control single statements",
  additivity: "switch additivity",
  attach: "attach or detach appenders",
  threshold: "set a repository threshold",
  appenderThreshold: "change an appender's threshold",
  appenderFilters: "change an appender's filters",
  appenderLayout: "change an appender's layout",
  createAppender: "create appenders",
} as const satisfies Partial<Record<Capability, string>>;
type SettingCapability = keyof typeof ACTIONS;

const NOTIFYING = { link: "notifying", message: "notifying with the event's message" };

const given = <Item>(items: readonly (Item | false | undefined | "")[]) => items.filter(Boolean) as Item[];

/** A condition's keys in order, each with the text that its value must have. */
export function conditionPairs(when: Condition = {}): [string, string][] {
  return Object.keys(when)
    .sort()
    .map((key) => [key, String(when[key])]);
}

export function describeCondition(when: Condition, equals = " = "): string {
  return Object.entries(when)
    .map(([key, value]) => `${key}${equals}${value}`)
    .join(" and ");
}

/**
 * A logger has one level for each destination and condition. A level for the appenders also takes over an earlier
 * console-only one, but never the reverse: a console-only level must not change what the appenders get. Flight recorders
 * with different triggers stand side by side.
 */
export function levelSlots(settings: SomeSettings): Pick<Part, "slot" | "alsoTakes"> {
  const { consoleOnly, flightRecorder, when, trigger = "" } = settings;
  const slotFor = (destination: string) => destination + JSON.stringify(conditionPairs(when));
  if (flightRecorder) return { slot: slotFor("recorder") + trigger };
  return consoleOnly ? { slot: slotFor("console") } : { slot: slotFor("level"), alsoTakes: slotFor("console") };
}

/** Whether its level is the logger's level itself, for every destination and context. */
export function isPlainLevel({ level, consoleOnly, flightRecorder, when = {} }: SomeSettings): boolean {
  return level !== undefined && !consoleOnly && !flightRecorder && Object.keys(when).length === 0;
}

function attachment(field: "attach" | "detach", verb: string, participle: string): Definition<string[]> {
  return {
    concernsLogger: true,
    parts: (names) =>
      names.map((name) => ({ slot: `attach ${name}`, settings: { [field]: [name] }, needs: ["attach"] })),
    describe: (names, logger) => `${names.join(", ")} ${participle} ${logger}`,
    labels: (names) => [`${verb} ${new Intl.ListFormat("en-GB").format(names)}`],
  };
}

const QUOTED_LENGTH = 80;

/** Its text in quotes, where the override has that; else its id. */
export function nameStatement({ statement, statementText }: SomeSettings): string {
  if (statementText === undefined) return `statement ${statement}`;
  const characters = [...statementText];
  return `"${characters.slice(0, QUOTED_LENGTH).join("")}${characters.length > QUOTED_LENGTH ? "…" : ""}"`;
}

/** Enabling a statement lifts an earlier limit on it. A limit leaves it enabled, and so does enabling it for the console. */
function keepSlots(keep: Keep, { statement, consoleOnly }: SomeSettings): Pick<Part, "slot" | "alsoTakes"> {
  if (keep !== "all") return { slot: `limit ${statement}` };
  return consoleOnly
    ? { slot: `console ${statement}` }
    : { slot: `enable ${statement}`, alsoTakes: `limit ${statement}` };
}

/** In the order in which they are described. */
const DEFINITIONS: { readonly [Name in SettingName]: Definition<ValueOf<Name>> } = {
  level: {
    concernsLogger: true,
    budgeted: () => true,
    parts(level, all) {
      // Notifying is the server's work, and needs nothing of an agent.
      const { consoleOnly, when, flightRecorder, trigger, notify } = all;
      const options = { consoleOnly, when, flightRecorder, trigger };
      const used = (Object.keys(options) as (keyof typeof options)[]).filter((name) => options[name]);
      const settings = { level, ...options, notify } satisfies Record<LevelOption | "level", unknown>;
      return [
        {
          ...levelSlots(all),
          settings,
          needs: ["level", ...used, ...given([readsBaggage(when) && "traces"] as const)],
        },
      ];
    },
    describe(level, logger, { flightRecorder, consoleOnly, when, trigger, notify }) {
      const kind = flightRecorder ? `a ${level} flight recorder` : consoleOnly ? `console-only ${level}` : level;
      return given([
        `${kind} on ${logger}${when ? ` where ${describeCondition(when, "=")}` : ""}`,
        trigger && `triggered by ${trigger}`,
        notify && NOTIFYING[notify],
      ]).join(", ");
    },
    labels(level, { flightRecorder, consoleOnly, when, trigger, notify }) {
      const destination = flightRecorder ? "flight recorder" : consoleOnly && "Logtiller only";
      const manner = given([
        destination,
        when && `when ${describeCondition(when)}`,
        trigger && `triggered by ${trigger}`,
        notify && NOTIFYING[notify],
      ]);
      return [manner.length > 0 ? `${level} (${manner.join(", ")})` : level];
    },
  },
  keep: {
    concernsLogger: true,
    budgeted: (keep) => keep === "all",
    parts(keep, all) {
      const { statement, statementText, consoleOnly } = all;
      return [{ ...keepSlots(keep, all), settings: { statement, statementText, keep, consoleOnly }, needs: ["keep"] }];
    },
    describe(keep, logger, all) {
      const subject = `${nameStatement(all)} on ${logger}`;
      if (keep === "all") return `${all.consoleOnly ? "console-only logging" : "logging"} of ${subject}`;
      return keep === "none" ? `a mute of ${subject}` : `a limit of ${keep.perSecond} a second for ${subject}`;
    },
    labels(keep, all) {
      if (keep === "all") return [`Enable ${nameStatement(all)}${all.consoleOnly ? " (Logtiller only)" : ""}`];
      return [`${keep === "none" ? "Mute" : `Keep ${keep.perSecond} a second of`} ${nameStatement(all)}`];
    },
  },
  additivity: {
    concernsLogger: true,
    parts: (additivity) => [{ slot: "additivity", settings: { additivity }, needs: ["additivity"] }],
    describe: (on, logger) => `additivity ${on ? "on" : "off"} for ${logger}`,
    labels: (on) => [`Additivity ${on ? "on" : "off"}`],
  },
  create: {
    concernsLogger: false,
    parts: (create) => [{ slot: `create ${create.name}`, settings: { create }, needs: ["createAppender"] }],
    describe: ({ name, config }) => `a new ${config.type} appender ${name}`,
    labels: ({ name, config }) => [`Create ${config.type} appender ${name}`],
  },
  attach: attachment("attach", "Attach", "attached to"),
  detach: attachment("detach", "Detach", "detached from"),
  appender: {
    concernsLogger: false,
    parts({ name, threshold, filters, layout }) {
      const part = (need: SettingCapability, tuning: object): Part => ({
        slot: `${need} ${name}`,
        settings: { appender: { name, ...tuning } },
        needs: [need],
      });
      return given([
        threshold && part("appenderThreshold", { threshold }),
        filters && part("appenderFilters", { filters }),
        layout && part("appenderLayout", { layout }),
      ]);
    },
    describe({ name, threshold, filters, layout }) {
      const changes = given([
        threshold && `threshold ${threshold}`,
        filters && "new filters",
        layout && "a new layout",
      ]);
      return `${changes.join(" and ")} on appender ${name}`;
    },
    labels: ({ name, threshold, filters, layout }) =>
      given([
        threshold && `Threshold ${threshold} for ${name}`,
        filters && `${filters.length} filter${filters.length === 1 ? "" : "s"} for ${name}`,
        layout && `${layout.type} layout for ${name}`,
      ]),
  },
  threshold: {
    concernsLogger: false,
    budgeted: () => true,
    parts: (threshold) => [{ slot: "threshold", settings: { threshold }, needs: ["threshold"] }],
    describe: (threshold) => `repository threshold ${threshold}`,
    labels: (threshold) => [`Repository threshold ${threshold}`],
  },
};

export const SETTING_NAMES = Object.keys(DEFINITIONS) as SettingName[];

/** The settings that an override has. An empty list of appenders counts as absent. */
function namesIn(settings: SomeSettings): SettingName[] {
  return SETTING_NAMES.filter((name) => {
    const value = settings[name];
    return Array.isArray(value) ? value.length > 0 : value !== undefined;
  });
}

/** A handler for every setting. Leaving one out does not compile. */
export type SettingHandlers<Result> = { readonly [Name in SettingName]: (value: ValueOf<Name>) => Result };

/** Calls the handler of each setting that the override has, and returns the results. */
export function handleSettings<Result>(settings: SomeSettings, handlers: SettingHandlers<Result>): Result[] {
  return namesIn(settings).map((name) => handlers[name](settings[name] as never));
}

/** With `only`, the parts of that setting alone. */
export function partsOf(settings: SomeSettings, only?: SettingName): Part[] {
  return namesIn(settings)
    .filter((name) => name === (only ?? name))
    .flatMap((name) => DEFINITIONS[name].parts(settings[name] as never, settings));
}

/** The parts of an override with slots that include the logger, where they concern it. */
export function placedParts(settings: OverrideSettings): Part[] {
  return namesIn(settings).flatMap((name) => {
    const place = DEFINITIONS[name].concernsLogger ? JSON.stringify(settings.logger) : "";
    return partsOf(settings, name).map((part) => ({
      ...part,
      slot: place + part.slot,
      alsoTakes: part.alsoTakes && place + part.alsoTakes,
    }));
  });
}

export const changesAnything = (settings: SomeSettings) => namesIn(settings).length > 0;

/** Whether it changes its logger, rather than only an appender or the repository threshold. */
export const changesLogger = (settings: SomeSettings) =>
  namesIn(settings).some((name) => DEFINITIONS[name].concernsLogger);

export const isBudgeted = (settings: SomeSettings) =>
  namesIn(settings).some((name) => DEFINITIONS[name].budgeted?.(settings[name] as never));

/** What is meant to run for good gets no total, which it would one day reach. */
export function defaultBudget({ flightRecorder }: SomeSettings, permanent: boolean): Budget {
  return permanent || flightRecorder ? { perSecond: DEFAULT_BUDGET.perSecond } : DEFAULT_BUDGET;
}

/** A noun phrase, such as "DEBUG on shop.payments". */
export function describeSettings(settings: OverrideSettings): string {
  const logger = settings.logger === null ? "the root" : settings.logger || '""';
  return namesIn(settings)
    .map((name) => DEFINITIONS[name].describe(settings[name] as never, logger, settings))
    .join("; ");
}

/** Short phrases without the logger, such as "DEBUG (Logtiller only)" and "Attach disk". */
export function labelSettings(settings: SomeSettings): string[] {
  return namesIn(settings).flatMap((name) => DEFINITIONS[name].labels(settings[name] as never, settings));
}
