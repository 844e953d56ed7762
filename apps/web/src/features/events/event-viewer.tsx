import { addFilter } from "@logtiller/shared/query/quote";
import { SearchX } from "lucide-react";
import { useMemo, useState } from "react";
import { EmptyState, ErrorState, LoadingState } from "../../ui/states.tsx";
import { Tab, TabList, TabPanel, Tabs } from "../../ui/tabs.tsx";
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
import type { ControlRequest } from "./statements/controlled.ts";
import { KeepDialog } from "./statements/keep-dialog.tsx";
import { PreviewDebug } from "./statements/preview-debug.tsx";
import { PropertiesView } from "./statements/properties-view.tsx";
import { StatementsView } from "./statements/statements-view.tsx";
import { StatusBar } from "./status-bar.tsx";
import { eventKey } from "./stream/rows.ts";
import { useFeed } from "./stream/use-feed.ts";
import { Toolbar } from "./toolbar/toolbar.tsx";
import { useViewState, VIEWS, type View } from "./view-state.ts";

const PANEL = "flex min-h-0 flex-1 flex-col outline-none data-[state=inactive]:hidden";

/** Search, histogram and list for any source of events. It fills a flex column, and keeps its view in the URL. */
export function EventViewer({ environment, service, logger, instance, buffer, capture }: Scope) {
  const view = useViewState();
  const { q, from, to, context, showEvents, setRange, setContext } = view;
  const search = useMemo(
    () => ({ environment, service, logger, instance, buffer, capture, q, from, to }),
    [environment, service, logger, instance, buffer, capture, q, from, to],
  );
  const { feed, state, shown } = useFeed(search);
  const overview = useOverview(search, state);
  const instances = overview?.instances ?? state.instances;
  const highlight = useHighlighter(q);
  const [controlled, setControlled] = useState<ControlRequest>();
  const actions = useMemo(
    (): EventActions => ({
      scope: search,
      highlight,
      filter: (term, options) => showEvents(addFilter(search.q, term, options)),
      showContext: setContext,
      showRange: setRange,
      control: setControlled,
    }),
    [search, highlight, showEvents, setContext, setRange],
  );

  return (
    <EventActionsContext value={actions}>
      <Tabs
        value={view.shows}
        onValueChange={(chosen) => view.setView(chosen as View)}
        className="@container flex min-h-0 min-w-0 flex-1 flex-col"
      >
        <Toolbar search={search} view={view} feed={feed} state={state} />
        {state.phase !== "failed" && <LevelHistogram overview={overview} />}
        <div className="flex shrink-0 items-center justify-between gap-2 border-b px-3">
          <TabList aria-label="View" className="shrink! border-b-0! text-xs *:h-7!">
            {Object.entries(VIEWS).map(([name, label]) => (
              <Tab key={name} value={name}>
                {label}
              </Tab>
            ))}
          </TabList>
          {view.shows === "statements" && <PreviewDebug search={search} view={view} />}
        </div>
        <TabPanel value="statements" tabIndex={-1} className={PANEL}>
          <StatementsView search={search} />
        </TabPanel>
        <TabPanel value="properties" tabIndex={-1} className={PANEL}>
          <PropertiesView search={search} />
        </TabPanel>
        <TabPanel value="events" tabIndex={-1} className={PANEL}>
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
        </TabPanel>
        <StatusBar search={search} state={state} instances={instances} />
      </Tabs>
      {controlled && <KeepDialog {...controlled} onClose={() => setControlled(undefined)} />}
      {context && <ContextDialog key={eventKey(context)} scope={search} event={context} onClose={() => setContext()} />}
    </EventActionsContext>
  );
}
