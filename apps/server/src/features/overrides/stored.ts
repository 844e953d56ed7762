import type { Override } from "@logtiller/shared/api/overrides";
import type { Budget, OverrideSettings, WireOverride } from "@logtiller/shared/protocol/overrides";
import { defaultBudget, isBudgeted } from "@logtiller/shared/rules/settings";
import type { Layer } from "@logtiller/shared/rules/supersede";
import type { Override as OverrideRow } from "../../generated/sqlite/client.ts";

export type { OverrideRow };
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

function remainingMs({ expiresAt }: OverrideRow): number | null {
  return expiresAt && Math.max(0, Number(expiresAt) - Date.now());
}

/** For agents only: this has the secrets. */
export function toWire(row: OverrideRow): WireOverride {
  const settings = settingsOf(row);
  if (settings.create && row.privateConfig) settings.create.config = JSON.parse(row.privateConfig);
  const instance = row.instance ?? undefined;
  return { ...settings, id: row.id, instance, remainingMs: remainingMs(row), budget: budgetOf(row, settings) };
}

export function toOverride(row: OverrideRow, instances: Override["instances"] = []): Override {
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
    createdBy,
    createdAt: row.createdAt.toISOString(),
    expiresAt: row.expiresAt?.toISOString() ?? null,
    remainingMs: endedAt ? 0 : remainingMs(row),
    instances,
    ended: endedAt && { at: endedAt.toISOString(), cause: row.endCause as EndCause, detail: row.endDetail },
  };
}

/** For the audit trail. */
export function toSnapshot(row: OverrideRow) {
  const { id, instance, budget, expiresAt } = toOverride(row);
  return { id, ...settingsOf(row), instance: instance ?? undefined, budget: budget ?? undefined, expiresAt };
}
