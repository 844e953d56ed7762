import type { SearchResult } from "@logtiller/shared/api/events";
import { useMemo } from "react";
import { cx } from "../../lib/cx.ts";
import { formatCount, plural } from "../../lib/format.ts";
import { useStore } from "../../lib/store.ts";
import { MOST_INSTANCES_LISTED } from "../../service/service-scope.ts";
import { Popover, PopoverContent, PopoverTrigger } from "../../ui/popover.tsx";
import { Table } from "../../ui/table.tsx";
import { Tooltip } from "../../ui/tooltip.tsx";
import { timeZone, toggleTimeZone } from "./preferences.ts";
import { isLive, type Search } from "./scope.ts";
import type { FeedState } from "./stream/event-feed.ts";
import { formatMoment, zoneName } from "./text/time.ts";

const ITEM = "h-6 min-w-0 truncate rounded px-1.5 hover:bg-hover hover:text-ink";

type Instances = SearchResult["instances"];

function flowOf(search: Search, { phase, tail, following }: FeedState): [label: string, dot: string] {
  if (phase === "loading") return ["Searching…", "bg-faint"];
  if (phase === "failed") return ["Failed", "bg-danger"];
  if (!isLive(search)) return [search.capture === undefined ? "Not live" : "Capture", "bg-faint"];
  if (tail.name === "offline") return ["Reconnecting…", "bg-warning"];
  if (tail.name === "refused") return ["Not live", "bg-danger"];
  if (tail.name !== "live") return ["Connecting…", "bg-faint"];
  return following ? ["Live", "bg-success"] : ["Paused", "bg-warning"];
}

export function StatusBar({ search, state, instances }: { search: Search; state: FeedState; instances: Instances }) {
  const zone = useStore(timeZone);
  const [flow, dot] = flowOf(search, state);
  return (
    <div className="flex h-7 shrink-0 items-center gap-1.5 whitespace-nowrap border-t bg-sunken pr-1.5 pl-3 text-2xs text-faint tabular-nums">
      <span role="status" aria-label="Stream" className="flex items-center gap-1.5 font-medium text-muted">
        <span className={cx("size-1.5 rounded-full", dot)} />
        {flow}
      </span>
      {state.skipped > 0 && (
        <span
          title="More arrived than a page can show. Narrow the search to see every match."
          className="pl-1.5 font-medium text-warning"
        >
          {formatCount(state.skipped)} skipped
        </span>
      )}
      {search.capture === undefined && instances.length > 0 && <Reach instances={instances} />}
      <Tooltip content={zone === "utc" ? "Show local time" : "Show times in UTC"} shortcut="u">
        <button type="button" className={cx(ITEM, "ml-auto")} onClick={toggleTimeZone}>
          {zoneName(zone)}
        </button>
      </Tooltip>
    </div>
  );
}

const reachOf = ({ completeSince, oldestTime }: Instances[number]) => completeSince ?? oldestTime ?? "";

/** How far back the buffers reach. */
function Reach({ instances }: { instances: Instances }) {
  const zone = useStore(timeZone);
  const show = (time: string | null | undefined) => (time ? formatMoment(Date.parse(time), zone) : "empty");
  const shortest = useMemo(
    () => instances.toSorted((a, b) => Number(reachOf(a) < reachOf(b)) - Number(reachOf(a) > reachOf(b))),
    [instances],
  );
  const since = shortest[0] && reachOf(shortest[0]);
  const listed = instances.length > MOST_INSTANCES_LISTED ? shortest.slice(0, MOST_INSTANCES_LISTED) : instances;
  return (
    <Popover>
      <PopoverTrigger className={ITEM}>
        {plural(instances.length, "instance")}
        {since && <span className="@max-lg:hidden">, complete since {show(since)}</span>}
      </PopoverTrigger>
      <PopoverContent side="top" align="start" aria-label="How far back each buffer reaches" className="text-xs">
        <Table
          label="Buffers searched"
          columns={["Instance", "Every event since", "Oldest event"]}
          className="max-h-72"
        >
          {listed.map(({ id, service, completeSince, oldestTime }) => (
            <tr key={id} className="tabular-nums">
              <td className="wrap-anywhere">
                <span className="text-faint">{service} </span>
                <span className="font-mono">{id}</span>
              </td>
              <td>{show(completeSince ?? oldestTime)}</td>
              <td>{show(oldestTime)}</td>
            </tr>
          ))}
        </Table>
        <p className="px-4 py-2 text-faint">
          {listed.length < instances.length && `These ${listed.length} reach back the least far. `}A full buffer keeps
          warnings and errors for longer than the rest.
        </p>
      </PopoverContent>
    </Popover>
  );
}
