import type { ApiLogger } from "@logtiller/shared/api/loggers";
import type { Override } from "@logtiller/shared/api/overrides";
import type { Level } from "@logtiller/shared/levels";
import { MonitorDot } from "lucide-react";
import { cx } from "../../../lib/cx.ts";
import { levelColor } from "../../../ui/level.tsx";
import { levelValue } from "./cost.ts";

export type LevelOrigin = "inherited" | "configured" | "overridden";

export interface ShownLevel {
  name: string;
  origin: LevelOrigin;
  consoleOnly: boolean;
}

/** A plain level that every instance has applied. It is known before a large tree has been fetched again. */
function confirmedLevel(overrides: readonly Override[]): string | undefined {
  const [topmost] = overrides;
  if (!topmost || topmost.instance !== null || topmost.when || topmost.instances.length === 0) return undefined;
  if (overrides.some(({ consoleOnly, flightRecorder }) => consoleOnly || flightRecorder)) return undefined;
  return topmost.instances.every(({ state }) => state === "applied") ? topmost.level : undefined;
}

/** The lowest level that holds in every context, given the logger's own overrides, the topmost first. */
export function shownLevel(logger: ApiLogger, overrides: readonly Override[]): ShownLevel {
  const confirmed = confirmedLevel(overrides);
  if (confirmed) return { name: confirmed, origin: "overridden", consoleOnly: false };
  if (logger.consoleLevel) {
    const ownConsoleLevel = overrides.some(
      ({ consoleOnly, flightRecorder, when }) => (consoleOnly || flightRecorder) && !when,
    );
    return { name: logger.consoleLevel, origin: ownConsoleLevel ? "overridden" : "inherited", consoleOnly: true };
  }
  const origin = logger.overrideLevel ? "overridden" : logger.configuredLevel ? "configured" : "inherited";
  return { name: logger.effectiveLevel, origin, consoleOnly: false };
}

export const describeLevel = ({ name, origin, consoleOnly }: ShownLevel) =>
  `${name}${consoleOnly ? " in Logtiller only" : ""}, ${origin}`;

// Shape tells them apart as well as colour: bare, outlined, solid.
const LOOKS: Record<LevelOrigin, string> = {
  inherited: "border-transparent",
  configured: "border-current/35 bg-current/6 font-semibold",
  overridden: "border-current bg-current font-semibold *:text-surface",
};

interface LevelChipProps {
  level: ShownLevel;
  levels: readonly Level[];
  /** Shows that it opens a menu, while the pointer is on the enclosing `group`. */
  opens?: boolean;
  /** Grey, so that the levels that someone has set stand out. */
  quiet?: boolean;
}

export function LevelChip({ level, levels, opens, quiet }: LevelChipProps) {
  return (
    <span
      className={cx(
        "relative inline-flex h-5 min-w-16 items-center justify-center gap-1 rounded border px-1.5 font-mono text-2xs",
        quiet ? "text-faint" : levelColor(levelValue(level.name, levels)),
        LOOKS[level.origin],
        opens && level.origin === "inherited" && "group-hover:border-line-strong group-hover:bg-raised",
      )}
    >
      {level.consoleOnly && <MonitorDot className="size-3" />}
      <span>{level.name}</span>
    </span>
  );
}
