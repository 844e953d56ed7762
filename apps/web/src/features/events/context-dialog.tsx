import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";
import { api } from "../../api/client.ts";
import { useStore } from "../../lib/store.ts";
import { Button } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { ErrorState, LoadingState, Notice } from "../../ui/states.tsx";
import { EventList } from "./list/event-list.tsx";
import { timeZone } from "./preferences.ts";
import type { Scope } from "./scope.ts";
import { eventKey, toRow } from "./stream/rows.ts";
import { formatMoment, zoneName } from "./text/time.ts";
import type { EventRef } from "./view-state.ts";

const STEP = 50;
const MOST = 500;

/** What one instance logged around an event, whatever the search and the logger. */
export function ContextDialog({ scope, event, onClose }: { scope: Scope; event: EventRef; onClose(): void }) {
  const zone = useStore(timeZone);
  const [reach, setReach] = useState({ before: STEP, after: STEP });
  const { service, ...position } = event;
  const { environment, capture } = scope;
  const query = { ...position, ...reach };
  const { data, error, refetch, isFetching } = useQuery({
    queryKey: ["event-context", scope, service, query],
    queryFn: ({ signal }) =>
      capture === undefined
        ? api("GET $S/events/context", {
            params: { environment, service },
            query: { ...query, buffer: scope.buffer },
            signal,
          })
        : api("GET /captures/:id/events/context", { params: { id: capture }, query, signal }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const rows = useMemo(() => data?.events.map(toRow).reverse() ?? [], [data]);

  const edge = (side: "before" | "after", more: boolean) => {
    const which = side === "before" ? "older" : "newer";
    if (!more) return `No ${which} events`;
    if (reach[side] >= MOST) return `For ${which} events, show this row's context`;
    return (
      <Button
        variant="ghost"
        size="sm"
        busy={isFetching}
        onClick={() => setReach({ ...reach, [side]: Math.min(MOST, reach[side] * 3) })}
      >
        Load {which} events
      </Button>
    );
  };
  const when = `${formatMoment(Date.parse(event.time), zone)}, ${zoneName(zone)}`;
  return (
    <Dialog
      size="lg"
      title="In context"
      description={`Everything that ${event.instance} logged around ${when}.`}
      onClose={onClose}
    >
      {data && !data.found && (
        <Notice tone="warning">
          The event itself is no longer kept.{rows.length > 0 && " These are the nearest that are."}
        </Notice>
      )}
      <div className="-mx-5 -mb-5 flex h-[65dvh] flex-col overflow-hidden rounded-b-lg border-t bg-surface">
        {error ? (
          <ErrorState title="The context could not be loaded" error={error} onRetry={refetch} />
        ) : data ? (
          <EventList
            label="Events in context"
            rows={rows}
            focusOn={eventKey(event)}
            head={edge("before", data.moreBefore)}
            foot={edge("after", data.moreAfter)}
          />
        ) : (
          <LoadingState label="Loading the context…" />
        )}
      </div>
    </Dialog>
  );
}
