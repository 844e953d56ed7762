import type { ReactNode } from "react";
import { Ago } from "../../ui/time.tsx";
import { Countdown } from "./countdown.tsx";
import { summarize } from "./describe.ts";
import { OverrideActions, OverrideProgress, OverrideSettings } from "./override-parts.tsx";
import type { TimedOverride } from "./overrides.ts";

/** An active override, shown beside the logger or appender that it changes. `children`: further buttons. */
export function OverrideCard({ override, children }: { override: TimedOverride; children?: ReactNode }) {
  return (
    <article aria-label={summarize(override)} className="rounded-md border border-accent/25 bg-accent/4 px-2.5 py-2">
      <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
        <OverrideSettings override={override} />
        <Countdown endsAt={override.endsAt} />
        <span className="ml-auto">
          <OverrideActions override={override} />
        </span>
      </div>
      <div className="mt-1.5 flex flex-wrap justify-between gap-x-6">
        <OverrideProgress override={override} />
        <p className="wrap-anywhere text-faint text-xs leading-5">
          {override.createdBy}, <Ago time={override.createdAt} />
          {override.reason && `: ${override.reason}`}
        </p>
      </div>
      <div className="mt-1.5 flex flex-wrap gap-1.5 empty:hidden">{children}</div>
    </article>
  );
}
