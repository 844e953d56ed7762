import { Inbox, Radio, SearchX, Unplug } from "lucide-react";
import { Link } from "react-router";
import { loggerLabel } from "../../lib/format.ts";
import { pages, queryString } from "../../lib/paths.ts";
import { Button } from "../../ui/button.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { isLive, type Search } from "./scope.ts";
import type { FeedState } from "./stream/event-feed.ts";

interface NoEventsProps {
  search: Search;
  state: FeedState;
  /** How many instances have answered lately. */
  answering: number;
  onReset(): void;
}

const linkButton = (to: string, label: string) => (
  <Button asChild>
    <Link to={to}>{label}</Link>
  </Button>
);

/** Why the list is empty, and what to try. */
export function NoEvents({ search, state, answering, onReset }: NoEventsProps) {
  const { environment, service, logger, instance, capture, buffer, q, from, to } = search;
  if (capture === undefined && answering === 0) {
    const title = state.missing.size > 0 ? "No instance answered" : "There is no instance to search";
    return (
      <EmptyState
        icon={Unplug}
        title={title}
        action={linkButton(pages.captures + queryString({ environment, service }), "Open the captures")}
      >
        Events stay in the application's memory, so only a running instance can be searched. Captures outlive it.
      </EmptyState>
    );
  }
  if (q || from !== undefined || to !== undefined) {
    const wider = q && service !== undefined && capture === undefined;
    const actions = (
      <>
        <Button onClick={onReset}>Clear the filters</Button>
        {wider && linkButton(pages.search(environment, { q }), `Search all of ${environment}`)}
      </>
    );
    return (
      <EmptyState icon={SearchX} title="No event matches" action={actions}>
        {logger !== undefined && `Only ${loggerLabel(logger)} and its descendants were searched. `}
        {isLive(search) ? "New matches appear here as they are logged." : "Try fewer words, or a wider range."}
      </EmptyState>
    );
  }
  if (capture !== undefined) return <EmptyState icon={Inbox} title="This capture holds no events" />;
  if (buffer !== undefined) {
    return (
      <EmptyState icon={Inbox} title="This buffer is empty">
        It gets the events of the loggers that it is attached to. Refresh to look again.
      </EmptyState>
    );
  }
  const explain =
    service !== undefined && pages.service({ environment, service }, { logger, instance, dialog: "route" });
  return (
    <EmptyState icon={Radio} title="Waiting for events" action={explain && linkButton(explain, "Find out why")}>
      {logger === undefined ? "Nothing has been logged yet." : `${loggerLabel(logger)} has logged nothing lately.`}{" "}
      Lower the level to see more.
    </EmptyState>
  );
}
