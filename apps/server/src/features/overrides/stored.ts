import type { Override } from "@logtiller/shared/api/overrides";
import { DEFAULT_BUDGET } from "@logtiller/shared/limits";
import type { Budget, OverrideSettings, WireOverride } from "@logtiller/shared/protocol/overrides";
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

/** What is meant to run for good gets no total, which it would one day reach. */
function budgetOf(row: OverrideRow, settings: OverrideSettings): Budget | undefined {
  if (settings.level === undefined && settings.threshold === undefined) return undefined;
  if (row.budget) return JSON.parse(row.budget);
  return row.expiresAt === null || settings.flightRecorder ? { perSecond: DEFAULT_BUDGET.perSecond } : DEFAULT_BUDGET;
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
