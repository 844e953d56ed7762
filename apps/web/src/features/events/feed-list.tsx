import { ArrowDown } from "lucide-react";
import { plural } from "../../lib/format.ts";
import { Button } from "../../ui/button.tsx";
import { EventList } from "./list/event-list.tsx";
import type { EventFeed, FeedState } from "./stream/event-feed.ts";
import type { Row } from "./stream/rows.ts";

/** A feed's rows, with the ways to older and newer ones. */
export function FeedList({ feed, state, rows }: { feed: EventFeed; state: FeedState; rows: readonly Row[] }) {
  const { phase, older, following, unseen, hasNewer } = state;
  const head =
    older === "none" ? (
      phase === "ready" && "No older events are kept"
    ) : (
      <Button variant="ghost" size="sm" busy={older === "loading"} onClick={feed.loadOlder}>
        {older === "failed" ? "Older events could not be loaded. Try again" : "Load older events"}
      </Button>
    );
  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <EventList
        label="Events"
        rows={rows}
        busy={phase === "loading"}
        following={{ active: following, pause: feed.pause, resume: hasNewer ? feed.pause : feed.follow }}
        head={head}
        foot={hasNewer && "Newer events made room for these older ones"}
        onNearTop={older === "available" ? feed.loadOlder : undefined}
      />
      {(unseen > 0 || hasNewer) && (
        <Button
          variant="primary"
          className="absolute right-5 bottom-3 rounded-full! tabular-nums shadow-float"
          onClick={feed.follow}
        >
          <ArrowDown />
          {unseen > 0 ? plural(unseen, "new event") : "Back to the newest"}
        </Button>
      )}
    </div>
  );
}
