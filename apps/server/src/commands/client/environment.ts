import type { EnvironmentOverride, Override } from "@logtiller/shared/api/overrides";
import { describeSettings } from "@logtiller/shared/rules/settings";
import { groupBy } from "../../lib/collections.ts";
import { resolveLogger, type Scope, scopeRoute, targetLabel } from "./arguments.ts";
import { EXIT, Failure } from "./failure.ts";
import { describeOutcome, type LevelOptions, remarkOnOutcome, requestFor } from "./level.ts";
import { fetchOverrides, remarkOnHolders } from "./overrides.ts";
import { describeEnding, type ResetOptions, requireOneChoice } from "./reset.ts";
import type { Client } from "./run.ts";
import { clean, remark } from "./terminal.ts";

function refuseServiceOptions({ instance, descendants }: LevelOptions | ResetOptions): void {
  if (instance === undefined && !descendants) return;
  throw new Failure(EXIT.usage, "--instance and --descendants need one service, such as prod/shop.");
}

const lineFor = (override: Override, text: string) => `${clean(targetLabel(override))}: ${text}`;

export async function setEnvironmentLevel(
  { api, show }: Client,
  scope: Scope,
  name: string,
  level: string,
  options: LevelOptions,
): Promise<number> {
  refuseServiceOptions(options);
  if (!options.when) {
    throw new Failure(EXIT.usage, "Name one service, such as prod/shop. A whole environment needs --when.");
  }
  const request = requestFor(resolveLogger(name, []), level, options);
  const created = await api.post<EnvironmentOverride>(`${scopeRoute(scope)}/overrides`, request);
  await show(created, () => created.overrides.map((each) => lineFor(each, describeOutcome(each))).join("\n"));
  const statuses = created.overrides.map((each) => remarkOnOutcome(each, ` for ${targetLabel(each)}`));
  remark(`To end it everywhere: logtiller reset ${targetLabel({ ...scope, service: "" })} --id ${created.id}`);
  return new Set(statuses).size === 1 ? (statuses[0] as number) : EXIT.partial;
}

/** Ends only what was set on the whole environment. */
export async function resetEnvironment(client: Client, scope: Scope, name: string | undefined, options: ResetOptions) {
  requireOneChoice(name, options);
  refuseServiceOptions(options);
  // This tells a misspelt environment from one with nothing to reset.
  await client.api.get(`${scopeRoute(scope)}/events`, { limit: 1 });
  const isChosen = ({ id, group, logger }: Override) =>
    group !== undefined &&
    (options.id === undefined || options.id === group || options.id === id) &&
    (name === undefined || logger === resolveLogger(name, []));
  const active = await fetchOverrides(client, scope, "active");
  const groups = groupBy(active.filter(isChosen), ({ group }) => String(group));
  for (const group of [...groups.keys()].reverse()) {
    await client.api.delete(`${scopeRoute(scope)}/overrides/${encodeURIComponent(group)}`, { reason: options.reason });
  }
  const isEnded = ({ group = "" }: Override) => groups.has(group);
  const ended = active.filter(isEnded);
  const unconfirmed = (await fetchOverrides(client, scope, "unconfirmed")).filter(
    (one) => isChosen(one) || isEnded(one),
  );

  if (ended.length === 0) remark("Nothing to reset: no such override is active on the whole environment.");
  await client.show(
    { ended: ended.map(({ id }) => id), unconfirmed: unconfirmed.length > 0 ? unconfirmed : undefined },
    () => ended.map((override) => lineFor(override, describeEnding(override, unconfirmed))).join("\n"),
  );
  for (const override of options.all ? active.filter((one) => !isEnded(one)) : []) {
    remark(`Still active, since it was set on ${targetLabel(override)} alone: ${describeSettings(override)}`);
  }
  for (const override of unconfirmed) remarkOnHolders(override);
  return unconfirmed.length > 0 ? EXIT.partial : EXIT.ok;
}
