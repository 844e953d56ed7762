import type { OverrideRequest } from "@logtiller/shared/api/overrides";
import type { Policy } from "@logtiller/shared/api/services";
import { formatDuration, parseDuration } from "@logtiller/shared/duration";
import { BUILT_IN_LEVELS, DEBUG, findLevel, type Level } from "@logtiller/shared/levels";
import { DEFAULT_TTL_MS } from "@logtiller/shared/limits";
import type { OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { changesAnything, changesLogger, isBudgeted, SETTING_NAMES } from "@logtiller/shared/rules/settings";
import { digestIn, digestOf } from "@logtiller/shared/statements/id";
import { readsBaggage } from "@logtiller/shared/traces";
import { invalidField } from "../../errors/problem.ts";

const MAX_TTL_MS = 365 * 86_400_000;
const MAX_CONDITION_KEYS = 20;

function levelName(field: string, name: string | undefined, reported: readonly Level[]): string | undefined {
  if (name === undefined) return undefined;
  const known = [...BUILT_IN_LEVELS, ...reported];
  const level = findLevel(name.trim(), known);
  if (level) return level.name;
  const names = new Set((reported.length > 0 ? reported : known).map((level) => level.name));
  throw invalidField(field, `"${name}" is not a level. Use one of ${[...names].join(", ")}`);
}

function nameList(names: string | string[] = []): string[] | undefined {
  const list = [...new Set([names].flat())];
  return list.length > 0 ? list : undefined;
}

function checkLevelOptions({
  level,
  keep,
  consoleOnly,
  when,
  flightRecorder,
  trigger,
  notify,
}: OverrideSettings): void {
  for (const [field, value] of Object.entries({ trigger, notify })) {
    if (value !== undefined && !flightRecorder) throw invalidField(field, "It applies only to a flight recorder");
  }
  if (trigger === "")
    throw invalidField("trigger", "An empty query matches every event. Leave it out to wait for an ERROR");
  for (const [field, value] of Object.entries({ consoleOnly: consoleOnly && keep === undefined, when })) {
    if (value && level === undefined) throw invalidField(field, "It needs a level to apply to");
  }
  if (trigger !== undefined && readsBaggage(when)) {
    throw invalidField("when", "A trigger reads events, which have no baggage. Use a property, or wait for an ERROR");
  }
  const keys = when && Object.keys(when).length;
  if (keys === 0) throw invalidField("when", "Name a context key, or leave this out to change the level for everyone");
  if (keys && keys > MAX_CONDITION_KEYS) throw invalidField("when", `Use at most ${MAX_CONDITION_KEYS} keys`);
}

function checkStatement({ statement, statementText, keep, level, consoleOnly }: OverrideSettings): void {
  if (statement === undefined) {
    if (keep !== undefined || statementText !== undefined)
      throw invalidField("statement", "Give the id of a statement");
    return;
  }
  if (keep === undefined) throw invalidField("keep", 'Say what to keep of it: "none", "all", or a rate');
  if (level !== undefined) throw invalidField("level", "Set a level and control a statement in separate overrides");
  if (consoleOnly && keep !== "all") throw invalidField("consoleOnly", 'It applies only to keep: "all"');
  if (statementText !== undefined && digestOf(statementText) !== digestIn(statement)) {
    throw invalidField("statementText", "It is not the text of that statement");
  }
}

function checkWhole(settings: OverrideSettings, { logger, budget }: OverrideRequest): void {
  const { additivity, attach, detach, appender } = settings;
  if (budget && !isBudgeted(settings)) throw invalidField("budget", "It needs a level to apply to");
  if (changesLogger(settings) && logger === undefined)
    throw invalidField("logger", "Name the logger, or use null for the root");
  if (!changesAnything(settings))
    throw invalidField("level", `Nothing to change. Give one of ${SETTING_NAMES.join(", ")}`);
  if (additivity !== undefined && settings.logger === null) {
    throw invalidField("additivity", "The root has no ancestors to pass events to");
  }
  const both = attach?.find((name) => detach?.includes(name));
  if (both) throw invalidField("detach", `"${both}" is in attach too`);
  if (appender && !appender.threshold && !appender.filters && !appender.layout) {
    throw invalidField("appender", "Give a threshold, filters or a layout");
  }
}

/**
 * The settings that a request comes to, in one spelling.
 * @param reported The levels that the service's agents have, beside the built-in ones.
 * @throws HttpProblem 400
 */
export function readSettings(request: OverrideRequest, reported: readonly Level[]): OverrideSettings {
  const { logger, when, trigger, notify, statement, statementText, keep, additivity, appender, create } = request;
  const flightRecorder = request.flightRecorder ?? (trigger !== undefined || notify !== undefined);
  const settings = {
    logger: logger ?? null,
    level: levelName("level", request.level ?? (flightRecorder ? DEBUG.name : undefined), reported),
    consoleOnly: request.consoleOnly || undefined,
    when,
    flightRecorder: flightRecorder || undefined,
    trigger: trigger?.trim(),
    notify,
    statement,
    statementText,
    keep,
    additivity,
    attach: nameList(request.attach),
    detach: nameList(request.detach),
    threshold: levelName("threshold", request.threshold, reported),
    appender: appender && { ...appender, threshold: levelName("appender.threshold", appender.threshold, reported) },
    create,
  } satisfies Record<keyof OverrideSettings, unknown>;
  checkStatement(settings);
  checkLevelOptions(settings);
  checkWhole(settings, request);
  return settings;
}

/**
 * Milliseconds, or `null` for a permanent override.
 * @throws HttpProblem 400
 */
export function readTtl(ttl: string | undefined, { maxTtlMs }: Policy): number | null {
  if (ttl === undefined) return Math.min(DEFAULT_TTL_MS, maxTtlMs ?? DEFAULT_TTL_MS);
  const milliseconds = ttl.trim().toLowerCase() === "never" ? null : parseDuration(ttl);
  if (milliseconds === undefined || milliseconds === 0) {
    throw invalidField("ttl", `"${ttl}" is not a duration. Use one such as "90s", "15m" or "2h", or "never"`);
  }
  if (maxTtlMs !== null && (milliseconds === null || milliseconds > maxTtlMs)) {
    throw invalidField("ttl", `This environment allows at most ${formatDuration(maxTtlMs)}`);
  }
  if (milliseconds !== null && milliseconds > MAX_TTL_MS) {
    throw invalidField("ttl", `Use at most ${formatDuration(MAX_TTL_MS)}, or "never"`);
  }
  return milliseconds;
}

/** @throws HttpProblem 400 */
export function readReason(reason: string | null | undefined, { requireReason }: Policy): string | null {
  const text = reason?.trim() || null;
  if (requireReason && !text) throw invalidField("reason", "This environment requires a reason for every override");
  return text;
}
