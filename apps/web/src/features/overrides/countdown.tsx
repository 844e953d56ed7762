import { InfinityIcon, Timer } from "lucide-react";
import { useClock } from "../../lib/clock.ts";
import { formatCountdown } from "../../lib/time.ts";

export function Countdown({ endsAt, bare }: { endsAt: number | null; bare?: boolean }) {
  const text = useClock((now) => (endsAt === null ? "until reset" : formatCountdown(endsAt - now)));
  const Icon = endsAt === null ? InfinityIcon : Timer;
  const iconOnly = bare && endsAt === null;
  return (
    <span role="timer" className="inline-flex items-center gap-1 whitespace-nowrap text-accent text-xs tabular-nums">
      {(iconOnly || !bare) && <Icon />}
      <span className={iconOnly ? "sr-only" : undefined}>{text}</span>
    </span>
  );
}
