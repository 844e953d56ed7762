import { formatDuration } from "@logtiller/shared/duration";
import type { OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { type OverrideRow, settingsOf } from "./stored.ts";

function describeLevel({ level, flightRecorder, consoleOnly, when }: OverrideSettings, logger: string): string {
  const kind = flightRecorder ? `a ${level} flight recorder` : consoleOnly ? `console-only ${level}` : level;
  const conditions = Object.entries(when ?? {}).map(([key, value]) => `${key}=${value}`);
  return `${kind} on ${logger}${when ? ` where ${conditions.join(" and ")}` : ""}`;
}

function describeTuning({ name, threshold, filters, layout }: NonNullable<OverrideSettings["appender"]>): string {
  const changes = [threshold && `threshold ${threshold}`, filters && "new filters", layout && "a new layout"];
  return `${changes.filter(Boolean).join(" and ")} on appender ${name}`;
}

/** A noun phrase, such as "DEBUG on shop.payments". */
export function describeSettings(settings: OverrideSettings): string {
  const { level, additivity, attach, detach, threshold, appender, create } = settings;
  const logger = settings.logger === null ? "the root" : settings.logger || '""';
  const parts = [
    level && describeLevel(settings, logger),
    additivity !== undefined && `additivity ${additivity ? "on" : "off"} for ${logger}`,
    create && `a new ${create.config.type} appender ${create.name}`,
    attach && `${attach.join(", ")} attached to ${logger}`,
    detach && `${detach.join(", ")} detached from ${logger}`,
    appender && describeTuning(appender),
    threshold && `repository threshold ${threshold}`,
  ];
  return parts.filter(Boolean).join("; ");
}

export function describeOverride(row: OverrideRow): string {
  return describeSettings(settingsOf(row)) + (row.instance === null ? "" : ` (instance ${row.instance})`);
}

export function describeTtl(ttlMs: number | null): string {
  return ttlMs === null ? "until it is reset" : `for ${formatDuration(ttlMs)}`;
}
