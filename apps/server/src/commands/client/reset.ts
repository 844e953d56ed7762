import type { LoggerList } from "@logtiller/shared/api/loggers";
import type { Override } from "@logtiller/shared/api/overrides";
import { isWithin } from "@logtiller/shared/logger-names";
import { holdersOf } from "@logtiller/shared/rules/holders";
import { changesLogger, describeSettings } from "@logtiller/shared/rules/settings";
import { resolveLogger, scopeRoute, type Target, targetLabel } from "./arguments.ts";
import { EXIT, Failure } from "./failure.ts";
import { fetchOverrides, remarkOnHolders } from "./overrides.ts";
import type { Client } from "./run.ts";
import { clean, count, remark } from "./terminal.ts";

export interface ResetOptions {
  all?: boolean;
  descendants?: boolean;
  id?: string;
  instance?: string;
  reason?: string;
}

const pathOf = ({ id }: Override) => `overrides/${encodeURIComponent(id)}`;

export function requireOneChoice(name: string | undefined, options: ResetOptions): void {
  if ([name !== undefined, options.all, options.id !== undefined].filter(Boolean).length !== 1) {
    throw new Failure(EXIT.usage, "Give one of these: a logger, --id or --all.");
  }
}

export function describeEnding(override: Override, unconfirmed: readonly Override[]): string {
  const ending = unconfirmed.find(({ id }) => id === override.id);
  if (!ending) return clean(`Ended: ${describeSettings(override)}`);
  const { instances } = ending;
  const confirmed = `${instances.length - holdersOf(ending).length} of ${count(instances.length, "instance")}`;
  return clean(`Ended on the server, and confirmed by ${confirmed}: ${describeSettings(override)}`);
}

/** Also reports earlier endings that are still unconfirmed, so that running it again does not turn 5 into 0. */
export async function reset(client: Client, target: Target, name: string | undefined, options: ResetOptions) {
  requireOneChoice(name, options);
  if (options.descendants && name === undefined) throw new Failure(EXIT.usage, "--descendants needs a logger.");
  const active = await fetchOverrides(client, target, "active");
  // This also tells a misspelt service from one with nothing to reset.
  const { loggers } = await client.api.get<LoggerList>(`${scopeRoute(target)}/loggers`);
  const known = [...loggers.map((logger) => logger.name), ...active.map((override) => override.logger)];
  const logger = name === undefined ? undefined : resolveLogger(name, known);
  const isInScope = (override: Override) =>
    override.instance === (options.instance ?? override.instance) &&
    override.id === (options.id ?? override.id) &&
    (logger === undefined || (changesLogger(override) && isWithin(override.logger, logger)));
  const isChosen = (override: Override) =>
    isInScope(override) && (logger === undefined || options.descendants || override.logger === logger);

  const chosen = active.filter(isChosen);
  const params = { reason: options.reason };
  if (options.all && options.instance === undefined) await client.api.delete(`${scopeRoute(target)}/overrides`, params);
  // Oldest first, so that a permanent override beneath a timed one does not come into force for a moment.
  else for (const override of chosen.toReversed()) await client.api.delete(pathOf(override), params);
  const unconfirmed = (await fetchOverrides(client, target, "unconfirmed")).filter(isChosen);

  if (chosen.length === 0) remark("Nothing to reset: no such override is active.");
  const below = active.filter(isInScope).length - chosen.length;
  if (below > 0) remark(`Still active on descendants: ${count(below, "override")}. Add --descendants to end them too.`);
  await client.show(
    { ended: chosen.map(({ id }) => id), unconfirmed: unconfirmed.length > 0 ? unconfirmed : undefined },
    () => chosen.map((override) => describeEnding(override, unconfirmed)).join("\n"),
  );
  for (const override of unconfirmed) remarkOnHolders(override);
  if (unconfirmed.flatMap(holdersOf).some(({ lastSeenAt }) => lastSeenAt)) {
    remark(`If you know that they have stopped, run: logtiller dismiss ${targetLabel(target)}`);
  }
  return unconfirmed.length > 0 ? EXIT.partial : EXIT.ok;
}

export async function dismiss(client: Client, target: Target, options: { instance?: string; reason?: string }) {
  const { instance, reason } = options;
  const chosenIn = (override: Override) => holdersOf(override).filter(({ id }) => id === (instance ?? id));
  // This tells a misspelt service from one with nothing to dismiss.
  await client.api.get(scopeRoute(target));
  const before = (await fetchOverrides(client, target, "unconfirmed")).filter((one) => chosenIn(one).length > 0);
  const after: Override[] = [];
  for (const override of before) after.push(await client.api.post(`${pathOf(override)}/dismiss`, { instance, reason }));

  const left = new Set(after.flatMap(chosenIn).map(({ id }) => id));
  const dismissed = [...new Set(before.flatMap(chosenIn).map(({ id }) => id))].filter((id) => !left.has(id));
  if (before.length === 0) remark("Nothing to dismiss: every ending is confirmed.");
  await client.show({ dismissed }, () => dismissed.map((id) => clean(`Dismissed: ${id}`)).join("\n"));
  for (const id of left) remark(`${id} is still connected, so it cannot be dismissed.`);
  return left.size > 0 ? EXIT.partial : EXIT.ok;
}
