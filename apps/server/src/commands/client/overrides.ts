import type { LoggerList } from "@logtiller/shared/api/loggers";
import type { Override, OverrideRequest } from "@logtiller/shared/api/overrides";
import { formatDuration } from "@logtiller/shared/duration";
import { isWithin } from "@logtiller/shared/logger-names";
import { INCLUDE_DESCENDANTS, unreachedDescendants } from "@logtiller/shared/rules/level-warnings";
import { changesLogger, describeSettings } from "@logtiller/shared/rules/settings";
import { warningsByText } from "@logtiller/shared/rules/warnings/by-text";
import { requestLike, tooManyToInclude } from "@logtiller/shared/rules/warnings/descendants";
import { ROOT_LABEL, resolveLogger, type Scope, scopeRoute, type Target, targetLabel } from "./arguments.ts";
import { EXIT, Failure } from "./failure.ts";
import type { Client } from "./run.ts";
import { clean, count, onInstances, remark, table } from "./terminal.ts";

export interface LevelOptions {
  for?: string;
  instance?: string;
  reason?: string;
  consoleOnly?: boolean;
  flightRecorder?: boolean;
  when?: Record<string, string>;
  maxEvents?: number;
  maxRate?: number;
  descendants?: boolean;
}

const appliedOn = (override: Override) => override.instances.filter(({ state }) => state === "applied").length;

function remarkOnWarnings(override: Override, subject = ""): void {
  for (const { text, instances, everywhere } of warningsByText(override)) {
    const flag = text.replace(INCLUDE_DESCENDANTS, "Add --descendants");
    remark(`Warning${subject}${everywhere ? "" : ` ${onInstances(instances)}`}: ${flag}`);
  }
}

/** Says how each instance took an override, and returns the exit status. */
function remarkOnOutcome(override: Override, subject?: string): number {
  const { instances } = override;
  for (const { id, state, reason } of instances) {
    if (state !== "applied") remark(`${id}: ${state}${reason ? `: ${reason}` : ""}`);
  }
  remarkOnWarnings(override, subject);
  if (instances.length > 0 && instances.every(({ state }) => state === "failed")) return EXIT.failed;
  return appliedOn(override) === instances.length ? EXIT.ok : EXIT.partial;
}

function describeOutcome(override: Override): string {
  const { instances, createdAt, expiresAt } = override;
  const lasts =
    expiresAt === null ? "until reset" : `for ${formatDuration(Date.parse(expiresAt) - Date.parse(createdAt))}`;
  const applied = `${appliedOn(override)} of ${count(instances.length, "instance")}`;
  return clean(`Set ${describeSettings(override)} ${lasts}. Applied on ${applied}.`);
}

export async function setLevel(
  { api, show }: Client,
  target: Target,
  name: string,
  level: string,
  options: LevelOptions,
): Promise<number> {
  const { instance, reason, consoleOnly, flightRecorder, when, maxEvents, maxRate } = options;
  const list = await api.get<LoggerList>(`${scopeRoute(target)}/loggers`);
  const known = list.loggers.map((logger) => logger.name);
  const logger = resolveLogger(name, known);
  const budget = maxEvents || maxRate ? { events: maxEvents, perSecond: maxRate } : undefined;
  const request = { logger, level, ttl: options.for, instance, reason, consoleOnly, flightRecorder, when, budget };
  const unreached = options.descendants ? unreachedDescendants(request, { ...list, appenders: [] }) : [];
  const refusal = tooManyToInclude(unreached);
  if (refusal) throw new Failure(EXIT.failed, refusal);

  const create = (body: OverrideRequest) => api.post<Override>(`${scopeRoute(target)}/overrides`, body);
  const created = await create(request);
  const descendants = await Promise.all(unreached.map((descendant) => create(requestLike(created, descendant))));
  // Its first answer still warns of the descendants.
  const override =
    unreached.length > 0 ? await api.get<Override>(`overrides/${encodeURIComponent(created.id)}`) : created;

  await show(options.descendants ? { ...override, descendants } : override, () =>
    [override, ...descendants].map(describeOutcome).join("\n"),
  );
  if (override.instances.length === 0) remark("No instance is connected. It applies to each one that connects.");
  const status = remarkOnOutcome(override);
  const others = descendants.map((each) => remarkOnOutcome(each, ` for ${each.logger}`));
  return status === EXIT.ok && others.some((other) => other !== EXIT.ok) ? EXIT.partial : status;
}

async function fetchOverrides({ api }: Client, scope: Scope | undefined, state = "active"): Promise<Override[]> {
  return (await api.get<{ overrides: Override[] }>("overrides", { ...scope, state })).overrides;
}

export interface ResetOptions {
  all?: boolean;
  descendants?: boolean;
  id?: string;
  instance?: string;
  reason?: string;
}

export async function reset(client: Client, target: Target, name: string | undefined, options: ResetOptions) {
  if ([name !== undefined, options.all, options.id !== undefined].filter(Boolean).length !== 1) {
    throw new Failure(EXIT.usage, "Give one of these: a logger, --id or --all.");
  }
  if (options.descendants && name === undefined) throw new Failure(EXIT.usage, "--descendants needs a logger.");
  let below: Override[] = [];
  let chosen = await fetchOverrides(client, target);
  if (options.instance !== undefined) chosen = chosen.filter(({ instance }) => instance === options.instance);
  if (options.id !== undefined) chosen = chosen.filter(({ id }) => id === options.id);
  if (name !== undefined || chosen.length === 0) {
    // Also tells a misspelt service from one with nothing to reset.
    const { loggers } = await client.api.get<LoggerList>(`${scopeRoute(target)}/loggers`);
    const known = [...loggers.map((logger) => logger.name), ...chosen.map((override) => override.logger)];
    const logger = resolveLogger(name ?? ROOT_LABEL, known);
    const within = chosen.filter((override) => isWithin(override.logger, logger) && changesLogger(override));
    below = options.descendants ? [] : within.filter((override) => override.logger !== logger);
    chosen = within.filter((override) => !below.includes(override));
  }
  const params = { reason: options.reason };
  if (options.all && options.instance === undefined) await client.api.delete(`${scopeRoute(target)}/overrides`, params);
  // Oldest first, so that a permanent override beneath a timed one does not come into force for a moment.
  else for (const { id } of chosen.toReversed()) await client.api.delete(`overrides/${encodeURIComponent(id)}`, params);
  if (chosen.length === 0) remark("Nothing to reset: no such override is active.");
  if (below.length > 0)
    remark(`Still active on descendants: ${count(below.length, "override")}. Add --descendants to end them too.`);
  await client.show({ ended: chosen.map(({ id }) => id) }, () =>
    chosen.map((override) => clean(`Ended: ${describeSettings(override)}`)).join("\n"),
  );
  return EXIT.ok;
}

export async function listOverrides(client: Client, scope: Scope | undefined, options: { ended?: boolean }) {
  const overrides = await fetchOverrides(client, scope, options.ended ? "ended" : "active");
  const head = [
    "SERVICE",
    "CHANGE",
    ...(options.ended ? ["ENDED", "CAUSE"] : ["LEFT", "APPLIED"]),
    "BY",
    "REASON",
    "ID",
  ];
  const state = (override: Override) =>
    override.ended
      ? [override.ended.at, override.ended.cause]
      : [
          override.remainingMs === null ? "permanent" : formatDuration(override.remainingMs),
          `${appliedOn(override)}/${override.instances.length}`,
        ];
  const rows = overrides.map((override) => {
    const { instance, createdBy, reason, id } = override;
    const where = targetLabel(override) + (instance ? ` ${instance}` : "");
    return [where, describeSettings(override), ...state(override), createdBy, reason ?? "", id].map(clean);
  });
  if (rows.length === 0) remark(options.ended ? "No override has ended." : "No override is active.");
  await client.show({ overrides }, () =>
    rows.length ? table([head.map((title) => client.paint("bold", title)), ...rows]) : "",
  );
  for (const override of overrides) {
    remarkOnWarnings(override, ` for ${describeSettings(override)} in ${targetLabel(override)}`);
  }
  return EXIT.ok;
}
