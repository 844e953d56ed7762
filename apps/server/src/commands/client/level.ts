import type { LoggerList } from "@logtiller/shared/api/loggers";
import type { Override, OverrideRequest } from "@logtiller/shared/api/overrides";
import { formatDuration } from "@logtiller/shared/duration";
import type { LoggerName } from "@logtiller/shared/logger-names";
import { INCLUDE_DESCENDANTS, unreachedDescendants } from "@logtiller/shared/rules/level-warnings";
import { describeSettings } from "@logtiller/shared/rules/settings";
import { warningsByText } from "@logtiller/shared/rules/warnings/by-text";
import { requestLike, tooManyToInclude } from "@logtiller/shared/rules/warnings/descendants";
import { resolveLogger, scopeRoute, type Target } from "./arguments.ts";
import { EXIT, Failure } from "./failure.ts";
import type { Client } from "./run.ts";
import { clean, count, onInstances, remark } from "./terminal.ts";

export interface LevelOptions {
  for?: string;
  instance?: string;
  reason?: string;
  consoleOnly?: boolean;
  flightRecorder?: boolean;
  trigger?: string;
  notify?: boolean;
  notifyWithMessage?: boolean;
  when?: Record<string, string>;
  maxEvents?: number;
  maxRate?: number;
  descendants?: boolean;
}

export const appliedOn = (override: Override) => override.instances.filter(({ state }) => state === "applied").length;

export function remarkOnWarnings(override: Override, subject = ""): void {
  for (const { text, instances, everywhere } of warningsByText(override)) {
    const flag = text.replace(INCLUDE_DESCENDANTS, "Add --descendants");
    remark(`Warning${subject}${everywhere ? "" : ` ${onInstances(instances)}`}: ${flag}`);
  }
}

/** Says how each instance took an override, and returns the exit status. */
export function remarkOnOutcome(override: Override, subject?: string): number {
  const { instances } = override;
  for (const { id, state, reason } of instances) {
    if (state !== "applied") remark(`${id}: ${state}${reason ? `: ${reason}` : ""}`);
  }
  remarkOnWarnings(override, subject);
  if (instances.length > 0 && instances.every(({ state }) => state === "failed")) return EXIT.failed;
  return appliedOn(override) === instances.length ? EXIT.ok : EXIT.partial;
}

export function describeOutcome(override: Override): string {
  const { instances, createdAt, expiresAt } = override;
  const lasts =
    expiresAt === null ? "until reset" : `for ${formatDuration(Date.parse(expiresAt) - Date.parse(createdAt))}`;
  if (override.ended?.cause === "refused") {
    return clean(`Every instance refused ${describeSettings(override)}. What it would have replaced stays in force.`);
  }
  const applied = `${appliedOn(override)} of ${count(instances.length, "instance")}`;
  return clean(`Set ${describeSettings(override)} ${lasts}. Applied on ${applied}.`);
}

export function requestFor(logger: LoggerName, level: string, options: LevelOptions) {
  const { instance, reason, consoleOnly, trigger, when, maxEvents, maxRate } = options;
  const notify = options.notifyWithMessage ? ("message" as const) : options.notify ? ("link" as const) : undefined;
  const flightRecorder = options.flightRecorder || trigger !== undefined || notify !== undefined || undefined;
  const budget = maxEvents || maxRate ? { events: maxEvents, perSecond: maxRate } : undefined;
  const recorder = { flightRecorder, trigger, notify };
  return { logger, level, ttl: options.for, instance, reason, consoleOnly, ...recorder, when, budget };
}

export async function setLevel(
  { api, show }: Client,
  target: Target,
  name: string,
  level: string,
  options: LevelOptions,
): Promise<number> {
  const list = await api.get<LoggerList>(`${scopeRoute(target)}/loggers`);
  const known = list.loggers.map((logger) => logger.name);
  const request = requestFor(resolveLogger(name, known), level, options);
  const unreached = options.descendants ? unreachedDescendants(request, { ...list, appenders: [] }) : [];
  const refusal = tooManyToInclude(unreached);
  if (refusal) throw new Failure(EXIT.failed, refusal);

  const create = (body: OverrideRequest) => api.post<Override>(`${scopeRoute(target)}/overrides`, body);
  const created = await create(request);
  const descendants = created.ended
    ? []
    : await Promise.all(unreached.map((descendant) => create(requestLike(created, descendant))));
  // Its first answer still warns of the descendants.
  const override =
    descendants.length > 0 ? await api.get<Override>(`overrides/${encodeURIComponent(created.id)}`) : created;

  await show(options.descendants ? { ...override, descendants } : override, () =>
    [override, ...descendants].map(describeOutcome).join("\n"),
  );
  if (override.instances.length === 0) remark("No instance is connected. It applies to each one that connects.");
  const { disconnected = [] } = override;
  if (disconnected.length > 0)
    remark(`Disconnected a moment ago, and will get it on returning: ${disconnected.join(", ")}`);
  const status = remarkOnOutcome(override);
  const others = descendants.map((each) => remarkOnOutcome(each, ` for ${each.logger}`));
  return status === EXIT.ok && others.some((other) => other !== EXIT.ok) ? EXIT.partial : status;
}
