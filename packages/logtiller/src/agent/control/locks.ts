import { ALL, findLevel } from "@logtiller/shared/levels";
import { isWithin, type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import type { LoggerState } from "@logtiller/shared/protocol/tree";
import { changesLogger, handleSettings, isPlainLevel } from "@logtiller/shared/rules/settings";
import { OverrideRefused, type Source } from "../source.ts";
import { covers, type Survey } from "./survey.ts";

/** What a locked logger's events depend on, as the application configured it. */
interface Dependence {
  readonly name: string;
  /** The lowest level value that it logs. */
  readonly level: number;
  /** Itself and its ancestors, up to the one that supplies its level. */
  readonly levelPath: readonly LoggerName[];
  /** Itself and its ancestors as far as additivity reaches, each with its appenders. */
  readonly chain: readonly (readonly [LoggerName, readonly string[]])[];
  /** Every appender that it reaches, through forwarding too. */
  readonly appenders: ReadonlySet<string>;
  /** Those of them that it reaches without the help of an unlocked ancestor. */
  readonly dedicated: ReadonlySet<string>;
}

export const lockedBy = (name: LoggerName) =>
  `The application locked the logger "${name}" (the agent's option "lockedLoggers").`;

const hasSettings = (state: LoggerState) =>
  state.configuredLevel !== null || state.appenders.length > 0 || !state.additivity;

/**
 * Keeps locked loggers as the application configured them. Each override is judged alone against the configured state,
 * so no combination or order of expiry can add up to a silencing.
 */
export class Locks {
  readonly #dependences = new Map<Source, Dependence[]>();
  readonly #locked: readonly string[];
  readonly #survey: Survey;

  constructor(locked: readonly string[], survey: Survey) {
    this.#locked = locked;
    this.#survey = survey;
  }

  /** @throws OverrideRefused */
  check(source: Source, part: WireOverride): void {
    if (this.#locked.length === 0) return;
    if (changesLogger(part) && covers(this.#locked, part.logger))
      throw new OverrideRefused(part.id, lockedBy(part.logger));
    for (const dependence of this.#of(source)) {
      const harm = harmTo(dependence, part, source, this.#survey);
      if (harm) throw new OverrideRefused(part.id, `${lockedBy(dependence.name)} ${harm}`);
    }
  }

  /** A locked logger that reaches this appender, if there is one. */
  loggerReaching(source: Source, appender: string): string | undefined {
    return this.#of(source).find(({ appenders }) => appenders.has(appender))?.name;
  }

  #of(source: Source): Dependence[] {
    const known = this.#dependences.get(source);
    if (known) return known;
    const tree = this.#survey.treeOf(source);
    const states = new Map(tree.loggers.map((state) => [state.name, state]));
    const names = new Set(this.#locked.filter((name) => this.#survey.ownersOf(name).includes(source)));
    for (const state of tree.loggers) {
      if (state.name !== null && covers(this.#locked, state.name) && hasSettings(state)) names.add(state.name);
    }

    const dependences = [...names].map((name): Dependence => {
      const path = lineage(name);
      const supplier = path.findIndex((step) => step === null || states.get(step)?.configuredLevel);
      const level = findLevel(states.get(path[supplier] ?? null)?.configuredLevel ?? "", source.levels()) ?? ALL;
      const chain: [LoggerName, string[]][] = [];
      for (const step of path) {
        const state = states.get(step);
        chain.push([step, state?.configuredAppenders ?? state?.appenders ?? []]);
        if ((state?.configuredAdditivity ?? state?.additivity) === false) break;
      }
      const reachedFrom = (links: typeof chain) => {
        const names = new Set(links.flatMap(([, own]) => own));
        for (const reached of names) {
          for (const target of tree.appenders.find((each) => each.name === reached)?.appenders ?? []) names.add(target);
        }
        return names;
      };
      const appenders = reachedFrom(chain);
      const dedicated = reachedFrom(chain.filter(([step]) => covers(this.#locked, step)));
      const lowest = Math.max(level.value, (tree.threshold?.configured ?? ALL).value);
      return { name, level: lowest, levelPath: path.slice(0, supplier + 1), chain, appenders, dedicated };
    });
    this.#dependences.set(source, dependences);
    return dependences;
  }
}

/** How the override would harm the locked logger, if it would. */
function harmTo(locked: Dependence, part: WireOverride, source: Source, survey: Survey): string | undefined {
  const levelValue = (name: string | undefined) => (findLevel(name ?? "", source.levels()) ?? ALL).value;
  const hides = (name: string | undefined) => levelValue(name) > locked.level;
  const position = isWithin(locked.name, part.logger) ? locked.chain.findIndex(([name]) => name === part.logger) : -1;
  const loses = (name: string | undefined) => name && `It would no longer reach the appender "${name}".`;
  const feeds = (names: readonly unknown[]) => {
    const fed = names.map(String).find((name) => locked.dedicated.has(name));
    return fed && `Other events could flood or forge its appender "${fed}".`;
  };

  const harms = handleSettings<string | false | undefined>(part, {
    level: (level) =>
      isPlainLevel(part) &&
      hides(level) &&
      locked.levelPath.includes(part.logger) &&
      `It would inherit the level ${level}.`,
    // It reaches no descendant.
    keep: () => undefined,
    additivity: (on) => !on && position >= 0 && loses(locked.chain.slice(position + 1).flatMap(([, own]) => own)[0]),
    create: ({ config }) =>
      feeds(Object.entries(config).flatMap(([key, value]) => (key.toLowerCase() === "appenders" ? value : []))),
    attach: feeds,
    detach: (names) => loses(names.find((name) => locked.chain[position]?.[1].includes(name))),
    appender({ name, threshold, filters, layout }) {
      if (!locked.appenders.has(name)) return undefined;
      const state = survey.treeOf(source).appenders.find((appender) => appender.name === name);
      const raised = hides(threshold) && levelValue(threshold) > levelValue((state?.configured ?? state)?.threshold);
      return (raised || filters || layout) && `It writes to the appender "${name}".`;
    },
    threshold: (threshold) => hides(threshold) && `The threshold ${threshold} would silence it.`,
  });
  return harms.find(Boolean) || undefined;
}
