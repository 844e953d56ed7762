import type { Override } from "@logtiller/shared/api/overrides";
import type { Budget, OverrideSettings, WireOverride } from "@logtiller/shared/protocol/overrides";
import { defaultBudget, isBudgeted, isPlainLevel, partsOf } from "@logtiller/shared/rules/settings";
import type { Layer } from "@logtiller/shared/rules/supersede";
import type { Override as OverrideRow } from "../../generated/sqlite/client.ts";

export type { OverrideRow };
export type InstanceState = Override["instances"][number];
/** By override id, when it runs out on an instance: milliseconds since 1970, or `null` for never. */
export type Held = Record<string, number | null>;
export type EndCause = NonNullable<Override["ended"]>["cause"];

export function settingsOf(row: OverrideRow): OverrideSettings {
  return JSON.parse(row.settings);
}

export function toLayer(row: OverrideRow): Layer {
  return { settings: settingsOf(row), instance: row.instance, permanent: row.expiresAt === null };
}

function budgetOf(row: OverrideRow, settings: OverrideSettings): Budget | undefined {
  if (!isBudgeted(settings)) return undefined;
  return row.budget ? JSON.parse(row.budget) : defaultBudget(settings, row.expiresAt === null);
}

/**
 * A permanent override that waits to replace timed ones is sent as a timed one of this length. Otherwise it would lie
 * beneath them, and an agent would accept it without having tried it.
 */
const WHILE_REPLACING_MS = 365 * 86_400_000;

/** For agents only: this has the secrets. */
export function toWire(row: OverrideRow, remainingMs: number | null): WireOverride {
  const settings = settingsOf(row);
  if (settings.create && row.privateConfig) settings.create.config = JSON.parse(row.privateConfig);
  return {
    ...settings,
    id: row.id,
    instance: row.instance ?? undefined,
    remainingMs: remainingMs ?? (row.replacing ? WHILE_REPLACING_MS : null),
    term: row.expiresAt?.getTime(),
    budget: budgetOf(row, settings),
    triggerQuery: settings.trigger && row.triggerQuery ? JSON.parse(row.triggerQuery) : undefined,
  };
}

/** The id under which an override's level is recorded as ended, when its other settings go on. */
export const levelPartId = (id: string) => `${id}-level`;

/** What an instance holds when it has these of the active `rows`. */
export function toHeld(rows: readonly OverrideRow[], inForce: readonly { id: string }[]): Held {
  const ids = new Set(inForce.map(({ id }) => id));
  const held: Held = {};
  for (const row of rows.filter(({ id }) => ids.has(id))) {
    const until = row.expiresAt?.getTime() ?? null;
    held[row.id] = until;
    if (hasSeparableLevel(row)) held[levelPartId(row.id)] = until;
  }
  return held;
}

/** Remembered, because a change asks this of each override once for every agent. */
const separable = new WeakMap<OverrideRow, boolean>();

function hasSeparableLevel(row: OverrideRow): boolean {
  if (!separable.has(row)) {
    const settings = settingsOf(row);
    separable.set(row, isPlainLevel(settings) && partsOf(settings).length > 1);
  }
  return separable.get(row) === true;
}

export function toOverride(
  row: OverrideRow,
  live: Partial<Pick<Override, "remainingMs" | "instances" | "disconnected">> = {},
): Override {
  const { id, environment, service, instance, reason, createdBy, endedAt } = row;
  const settings = settingsOf(row);
  return {
    id,
    environment,
    service,
    instance,
    ...settings,
    reason,
    budget: budgetOf(row, settings) ?? null,
    group: row.groupId ?? undefined,
    createdBy,
    createdAt: row.createdAt.toISOString(),
    expiresAt: row.expiresAt?.toISOString() ?? null,
    remainingMs: endedAt ? 0 : row.expiresAt && Math.max(0, Number(row.expiresAt) - Date.now()),
    instances: [],
    ...live,
    ended: endedAt && { at: endedAt.toISOString(), cause: row.endCause as EndCause, detail: row.endDetail },
  };
}

/** For the audit trail. */
export function toSnapshot(row: OverrideRow) {
  const { id, instance, budget, expiresAt, group } = toOverride(row);
  return { id, ...settingsOf(row), instance: instance ?? undefined, budget: budget ?? undefined, expiresAt, group };
}
