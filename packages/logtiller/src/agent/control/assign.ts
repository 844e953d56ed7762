import { findLevel } from "@logtiller/shared/levels";
import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import { isLibraryCapability } from "@logtiller/shared/protocol/version";
import { ACTIONS, handleSettings, partsOf, type SettingName } from "@logtiller/shared/rules/settings";
import { levelOfStatement } from "@logtiller/shared/statements/id";
import { OverrideRefused, type Source } from "../source.ts";
import type { Survey } from "./survey.ts";

function checkSupport(source: Source, part: WireOverride): void {
  const lacking = partsOf(part)
    .flatMap(({ needs }) => needs)
    .find((need) => isLibraryCapability(need) && !source.capabilities.includes(need));
  if (lacking) throw new OverrideRefused(part.id, `With ${source.library}, the agent cannot ${ACTIONS[lacking]}.`);
  for (const name of [part.level, part.threshold, part.appender?.threshold]) {
    if (name === undefined || findLevel(name, source.levels())) continue;
    const known = source.levels().map((level) => level.name);
    throw new OverrideRefused(part.id, `${source.library} has no level ${name}. Its levels are ${known.join(", ")}.`);
  }
}

/** The library that creates an override's appender: its logger's if that one can, else any that can. */
export function creatorFor({ logger }: WireOverride, survey: Survey): Source {
  const candidates = [...survey.ownersOf(logger), ...survey.sources];
  return candidates.find(({ capabilities }) => capabilities.includes("createAppender")) ?? survey.first;
}

/**
 * Splits an override into the parts that each library applies, with appenders under that library's own names.
 * `created`: the appenders that overrides create, this one included.
 * @throws OverrideRefused
 */
export function assign(
  override: WireOverride,
  survey: Survey,
  created: ReadonlyMap<string, Source>,
): Map<Source, WireOverride> {
  const { id, instance, remainingMs, logger, level } = override;
  const parts = new Map<Source, WireOverride>();
  const partFor = (source: Source) => {
    const part = parts.get(source) ?? { id, instance, remainingMs, logger };
    parts.set(source, part);
    return part;
  };
  const appenderNamed = (name: string) => {
    const owner = survey.appenders.get(name);
    if (owner && !owner.created) return owner;
    const source = created.get(name);
    if (!source) throw new OverrideRefused(id, `This instance has no appender "${name}".`);
    return { source, name };
  };

  const hasLevel = (source: Source) => level === undefined || findLevel(level, source.levels());
  const giveToOwners =
    (setting: SettingName, isAble: (source: Source) => unknown = hasLevel) =>
    () => {
      // Where libraries share a name, those that lack the level are left as they are, unless all lack it.
      const owners = survey.ownersOf(logger);
      const able = owners.filter(isAble);
      const values = partsOf(override, setting).map(({ settings }) => settings);
      for (const source of able.length > 0 ? able : owners) Object.assign(partFor(source), ...values);
    };
  const giveToAppenders = (action: "attach" | "detach") => (names: string[]) => {
    for (const shown of names) {
      const { source, name } = appenderNamed(shown);
      if (!survey.ownersOf(logger).includes(source)) {
        throw new OverrideRefused(
          id,
          `The appender "${shown}" belongs to ${source.library}, and this logger does not.`,
        );
      }
      const part = partFor(source);
      part[action] = [...(part[action] ?? []), name];
    }
  };

  handleSettings<void>(override, {
    level: giveToOwners("level"),
    keep() {
      const { statement = "" } = override;
      const isAble = (source: Source) => levelOfStatement(statement, logger, source.levels());
      if (!survey.ownersOf(logger).some(isAble)) {
        throw new OverrideRefused(
          id,
          `The statement ${statement} is not one of this logger's. Name the very logger that logs it.`,
        );
      }
      giveToOwners("keep", isAble)();
    },
    additivity: giveToOwners("additivity"),
    create(create) {
      if (survey.appenders.get(create.name)?.created === false) {
        throw new OverrideRefused(id, `The application already has an appender "${create.name}".`);
      }
      partFor(creatorFor(override, survey)).create = create;
    },
    attach: giveToAppenders("attach"),
    detach: giveToAppenders("detach"),
    appender(tuning) {
      const { source, name } = appenderNamed(tuning.name);
      partFor(source).appender = { ...tuning, name };
    },
    threshold(threshold) {
      partFor(survey.first).threshold = threshold;
    },
  });

  for (const [source, part] of parts) checkSupport(source, part);
  return parts;
}
