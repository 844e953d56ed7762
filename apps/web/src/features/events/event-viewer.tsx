import { addFilter } from "@logtiller/shared/query/quote";
import { SearchX } from "lucide-react";
import { useMemo } from "react";
import { EmptyState, ErrorState, LoadingState } from "../../ui/states.tsx";
import { ContextDialog } from "./context-dialog.tsx";
import { FeedList } from "./feed-list.tsx";
import { FeedNotices } from "./feed-notices.tsx";
import { LevelHistogram } from "./histogram/level-histogram.tsx";
import { useOverview } from "./histogram/use-overview.ts";
import { type EventActions, EventActionsContext } from "./list/event-actions.ts";
import { NoEvents } from "./no-events.tsx";
import { refusedMistake } from "./query/mistake.ts";
import { useHighlighter } from "./query/use-highlighter.ts";
import type { Scope } from "./scope.ts";
import { StatusBar } from "./status-bar.tsx";
import { eventKey } from "./stream/rows.ts";
import { useFeed } from "./stream/use-feed.ts";
import { Toolbar } from "./toolbar/toolbar.tsx";
import { useViewState } from "./view-state.ts";

/** Search, histogram and list for any source of events. It fills a flex column, and keeps its view in the URL. */
export function EventViewer({ environment, service, logger, instance, buffer, capture }: Scope) {
  const view = useViewState();
  const { q, from, to, context, setQuery, setRange, setContext } = view;
  const search = useMemo(
    () => ({ environment, service, logger, instance, buffer, capture, q, from, to }),
    [environment, service, logger, instance, buffer, capture, q, from, to],
  );
  const { feed, state, shown } = useFeed(search);
  const overview = useOverview(search, state);
  const instances = overview?.instances ?? state.instances;
  const highlight = useHighlighter(q);
  const actions = useMemo(
    (): EventActions => ({
      scope: search,
      highlight,
      filter: (term, options) => setQuery(addFilter(search.q, term, options)),
      showContext: setContext,
      showRange: setRange,
    }),
    [search, highlight, setQuery, setContext, setRange],
  );

  return (
    <EventActionsContext value={actions}>
      <div className="@container flex min-h-0 min-w-0 flex-1 flex-col">
        <Toolbar search={search} view={view} feed={feed} state={state} />
        {state.phase !== "failed" && <LevelHistogram overview={overview} />}
        <FeedNotices state={state} onRetry={feed.start} />
        {shown.rows.length > 0 || state.unseen > 0 ? (
          <FeedList key={shown.searchedAt} feed={feed} state={state} rows={shown.rows} />
        ) : (
          <div className="flex min-h-0 flex-1 flex-col overflow-y-auto">
            {state.phase === "loading" ? (
              <LoadingState label="Searching…" />
            ) : refusedMistake(state.error) ? (
              <EmptyState icon={SearchX} title="The search has a mistake">
                It is underlined in the box above.
              </EmptyState>
            ) : state.error ? (
              <ErrorState title="The search failed" error={state.error} onRetry={feed.start} />
            ) : (
              <NoEvents search={search} state={state} answering={instances.length} onReset={view.reset} />
            )}
          </div>
        )}
        <StatusBar search={search} state={state} instances={instances} />
      </div>
      {context && <ContextDialog key={eventKey(context)} scope={search} event={context} onClose={() => setContext()} />}
    </EventActionsContext>
  );
}
