import { formatDuration } from "@logtiller/shared/duration";
import { describeSettings } from "@logtiller/shared/rules/settings";
import { type OverrideRow, settingsOf } from "./stored.ts";

export function describeOverride(row: OverrideRow): string {
  return describeSettings(settingsOf(row)) + (row.instance === null ? "" : ` (instance ${row.instance})`);
}

export function describeTtl(ttlMs: number | null): string {
  return ttlMs === null ? "until it is reset" : `for ${formatDuration(ttlMs)}`;
}
