import type { Capture } from "@logtiller/shared/api/captures";
import { useQuery } from "@tanstack/react-query";
import { BookmarkX, Link2 } from "lucide-react";
import { Link, useNavigate, useParams } from "react-router";
import { ApiError, api } from "../../api/client.ts";
import { oneLine } from "../../lib/clean-text.ts";
import { pages } from "../../lib/paths.ts";
import { useStore } from "../../lib/store.ts";
import { Button } from "../../ui/button.tsx";
import { Page } from "../../ui/page.tsx";
import { EmptyState, ErrorState, LoadingState } from "../../ui/states.tsx";
import { CaptureCaveats, KindBadge } from "../events/capture-parts.tsx";
import { EventViewer } from "../events/event-viewer.tsx";
import { copyAndTell } from "../events/list/event-actions.ts";
import { timeZone } from "../events/preferences.ts";
import { formatDay, formatMoment } from "../events/text/time.ts";
import { DeleteCapture } from "./delete-capture.tsx";

export function CapturePage() {
  const { id = "" } = useParams();
  const navigate = useNavigate();
  const {
    data: capture,
    error,
    refetch,
  } = useQuery({
    queryKey: ["captures", { id }],
    queryFn: ({ signal }) => api("GET /captures/:id", { params: { id }, signal }),
  });
  const gone = error instanceof ApiError && error.status === 404;
  if (gone || !capture) {
    const all = (
      <Button asChild>
        <Link to={pages.captures}>All captures</Link>
      </Button>
    );
    return (
      <Page title="Capture">
        {gone ? (
          <EmptyState icon={BookmarkX} title="There is no such capture" action={all}>
            It was deleted or has passed its retention, or it is from a service that you may not see.
          </EmptyState>
        ) : error ? (
          <ErrorState title="The capture could not be loaded" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading the capture…" />
        )}
      </Page>
    );
  }

  const actions = (
    <>
      <Button size="sm" onClick={() => copyAndTell(window.location.href, "the link")}>
        <Link2 className="text-faint" /> Copy link
      </Button>
      <DeleteCapture capture={capture} onDeleted={() => navigate(pages.captures, { replace: true })} />
    </>
  );
  return (
    <Page title={oneLine(capture.title, 200) || "Untitled"} context="Captures" actions={actions}>
      <Origin capture={capture} />
      <CaptureCaveats capture={capture} banner />
      <EventViewer key={id} environment={capture.environment} service={capture.service ?? undefined} capture={id} />
    </Page>
  );
}

function Origin({ capture }: { capture: Capture }) {
  const zone = useStore(timeZone);
  const { kind, environment, service, instance, query, createdBy, createdAt, expiresAt } = capture;
  const story = {
    saved: `Saved by ${createdBy} at ${formatMoment(Date.parse(createdAt), zone)}`,
    "flight-recorder": `What led up to ${query ? "an event" : "an error"} on ${instance}`,
    "last-words": `What ${instance} logged before it crashed`,
  }[kind];
  return (
    <div className="flex shrink-0 flex-wrap items-center gap-x-3 gap-y-1 border-b px-4 py-2 text-muted text-xs">
      <KindBadge kind={kind} />
      <Link
        className="link"
        to={service === null ? pages.search(environment) : pages.service({ environment, service })}
      >
        {environment} / {service ?? "all services"}
      </Link>
      <span className="wrap-anywhere">
        {story}
        {query && (
          <>
            , {kind === "saved" ? "from the search" : "caught by the trigger"}{" "}
            <code className="font-mono text-ink">{oneLine(query, 200)}</code>
          </>
        )}
      </span>
      {expiresAt && <span className="text-faint sm:ml-auto">Kept until {formatDay(Date.parse(expiresAt), zone)}</span>}
    </div>
  );
}
