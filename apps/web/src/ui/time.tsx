import { useClock } from "../lib/clock.ts";
import { formatAgo, formatLocalTime, localZone } from "../lib/time.ts";

/** "5m ago", with the exact time as its tooltip. */
export function Ago({ time }: { time: string }) {
  const text = useClock((now) => formatAgo(now - Date.parse(time)));
  return (
    <time dateTime={time} title={`${formatLocalTime(time)} (${localZone})`} className="whitespace-nowrap">
      {text}
    </time>
  );
}
