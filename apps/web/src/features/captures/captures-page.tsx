import type { Capture } from "@logtiller/shared/api/captures";
import { formatBytes } from "@logtiller/shared/bytes";
import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { Archive, X } from "lucide-react";
import { Link } from "react-router";
import { api } from "../../api/client.ts";
import { oneLine } from "../../lib/clean-text.ts";
import { plural } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { useStore } from "../../lib/store.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { Button } from "../../ui/button.tsx";
import { Page } from "../../ui/page.tsx";
import { EmptyState, ErrorState, LoadingState } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { Segmented } from "../../ui/toggles.tsx";
import { CAPTURE_KINDS, KindBadge } from "../events/capture-parts.tsx";
import { timeZone } from "../events/preferences.ts";
import { formatMoment, zoneName } from "../events/text/time.ts";
import { DeleteCapture } from "./delete-capture.tsx";

const KIND_CHOICES = [
  { value: "all", label: "All" },
  ...Object.entries(CAPTURE_KINDS).map(([value, { label }]) => ({ value, label })),
];

export function CapturesPage() {
  const [params, update] = useUrlState();
  const zone = useStore(timeZone);
  const [environment, service, kind] = ["environment", "service", "kind"].map((name) => params.get(name));
  const list = useInfiniteQuery({
    queryKey: ["captures", environment, service, { kind }],
    queryFn: ({ pageParam: cursor, signal }) =>
      api("GET /captures", { query: { environment, service, kind, cursor }, signal }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.nextCursor,
    placeholderData: keepPreviousData,
  });
  const captures = list.data?.pages.flatMap((page) => page.captures);
  const retention = list.data?.pages[0]?.retention;
  const place = [environment, service].filter(Boolean).join(" / ");

  return (
    <Page title="Captures">
      <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-4 py-2">
        <Segmented
          label="Kind"
          value={kind ?? "all"}
          options={KIND_CHOICES}
          onChange={(value) => update({ kind: value === "all" ? null : value })}
        />
        {place && (
          <Button
            aria-label={`Stop showing only ${place}`}
            onClick={() => update({ environment: null, service: null })}
          >
            {place} <X className="text-faint" />
          </Button>
        )}
        {retention && (
          <p className="text-faint text-xs sm:ml-auto">
            Kept {retention.days !== null && `for ${plural(retention.days, "day")}, `}up to{" "}
            {formatBytes(retention.bytes)} in all. Times: {zoneName(zone)}.
          </p>
        )}
      </div>
      {list.error && !captures ? (
        <ErrorState title="The captures could not be loaded" error={list.error} onRetry={list.refetch} />
      ) : !captures ? (
        <LoadingState label="Loading the captures…" />
      ) : captures.length === 0 ? (
        <EmptyState icon={Archive} title={kind || place ? "No such captures" : "No captures yet"}>
          A capture keeps events after their instance has gone. Save one from any search, or switch on a logger's flight
          recorder in its level menu. A process that crashes leaves a crash dump here when it starts again.
        </EmptyState>
      ) : (
        <Table
          label="Captures"
          columns={["Title", "Kind", "Source", "Size", "Made", "_Actions"]}
          className="flex-1"
          stacked
        >
          {captures.map((capture) => (
            <CaptureRow key={capture.id} capture={capture} />
          ))}
        </Table>
      )}
      {list.hasNextPage && (
        <Button
          variant="ghost"
          className="m-2 self-center"
          busy={list.isFetchingNextPage}
          onClick={() => list.fetchNextPage()}
        >
          {list.isFetchNextPageError ? "Older captures could not be loaded. Try again" : "Load older captures"}
        </Button>
      )}
    </Page>
  );
}

function CaptureRow({ capture }: { capture: Capture }) {
  const zone = useStore(timeZone);
  return (
    <tr className="whitespace-nowrap tabular-nums hover:bg-sunken">
      <td className="wrap-anywhere w-full min-w-52 whitespace-normal">
        <Link to={pages.capture(capture.id)} className="font-medium hover:text-accent hover:underline">
          {oneLine(capture.title, 200) || "Untitled"}
        </Link>
      </td>
      <td>
        <KindBadge kind={capture.kind} />
      </td>
      <td>
        <span className="text-faint">{capture.environment} / </span>
        {capture.service ?? "all services"}
      </td>
      <td>
        {plural(capture.eventCount, "event")} <span className="text-faint">· {formatBytes(capture.bytes)}</span>
      </td>
      <td>
        {formatMoment(Date.parse(capture.createdAt), zone)}
        <span className="text-faint"> by {capture.createdBy ?? capture.instance}</span>
      </td>
      <td className="py-1.5!">
        <DeleteCapture capture={capture} />
      </td>
    </tr>
  );
}
