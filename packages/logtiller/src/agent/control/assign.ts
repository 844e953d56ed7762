import { findLevel } from "@logtiller/shared/levels";
import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import type { Capability } from "@logtiller/shared/protocol/version";
import { OverrideRefused, type Source } from "../source.ts";
import type { Survey } from "./survey.ts";

/** Each capability that an override can need, how to tell, and how to say that a library lacks it. */
const NEEDS: readonly [Capability, (part: WireOverride) => unknown, string][] = [
  ["level", (part) => part.level !== undefined, "change levels"],
  ["consoleOnly", (part) => part.consoleOnly, "keep events for the console only"],
  ["when", (part) => Object.keys(part.when ?? {}).length > 0, "apply a level to a matching context only"],
  ["flightRecorder", (part) => part.flightRecorder, "run a flight recorder"],
  ["additivity", (part) => part.additivity !== undefined, "switch additivity"],
  ["attach", (part) => part.attach?.length || part.detach?.length, "attach or detach appenders"],
  ["threshold", (part) => part.threshold !== undefined, "set a repository threshold"],
  ["appenderThreshold", (part) => part.appender?.threshold !== undefined, "change an appender's threshold"],
  ["appenderFilters", (part) => part.appender?.filters, "change an appender's filters"],
  ["appenderLayout", (part) => part.appender?.layout, "change an appender's layout"],
  ["createAppender", (part) => part.create, "create appenders"],
];

function checkSupport(source: Source, part: WireOverride): void {
  for (const [capability, needs, action] of NEEDS) {
    if (needs(part) && !source.capabilities.includes(capability)) {
      throw new OverrideRefused(part.id, `With ${source.library}, the agent cannot ${action}.`);
    }
  }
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
  const { id, instance, remainingMs, logger, level, consoleOnly, when, flightRecorder, additivity } = override;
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

  if (level !== undefined || additivity !== undefined) {
    // Where libraries share a name, those that lack the level are left as they are, unless all lack it.
    const owners = survey.ownersOf(logger);
    const able = owners.filter((source) => level === undefined || findLevel(level, source.levels()));
    for (const source of able.length > 0 ? able : owners) {
      Object.assign(partFor(source), { level, consoleOnly, when, flightRecorder, additivity });
    }
  }
  for (const action of ["attach", "detach"] as const) {
    for (const shown of override[action] ?? []) {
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
  }
  if (override.threshold !== undefined) partFor(survey.first).threshold = override.threshold;
  if (override.create) {
    const { name } = override.create;
    if (survey.appenders.get(name)?.created === false) {
      throw new OverrideRefused(id, `The application already has an appender "${name}".`);
    }
    partFor(creatorFor(override, survey)).create = override.create;
  }
  if (override.appender) {
    const { source, name } = appenderNamed(override.appender.name);
    partFor(source).appender = { ...override.appender, name };
  }

  for (const [source, part] of parts) checkSupport(source, part);
  return parts;
}
