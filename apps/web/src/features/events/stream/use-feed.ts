import type { ChangeNotice } from "@logtiller/shared/protocol/console";
import { useEffect, useMemo, useRef, useSyncExternalStore } from "react";
import { ApiError } from "../../../api/client.ts";
import { socket } from "../../../api/socket.ts";
import { isLive, isoTime, type Search, searchEvents } from "../scope.ts";
import { EventFeed } from "./event-feed.ts";
import { keepTail } from "./tail.ts";

const PAGE_EVENTS = 200;

function createFeed(search: Search): EventFeed {
  return new EventFeed({
    search: ({ cursor, before = search.to }, signal) =>
      searchEvents(search, { limit: PAGE_EVENTS, cursor, to: isoTime(before) }, signal),
    tail: isLive(search) ? (listener) => keepTail(search, listener) : undefined,
  });
}

/** Runs a search, and its tail where it has one. `search` must keep its identity while it stays the same. */
export function useFeed(search: Search) {
  const feed = useMemo(() => createFeed(search), [search]);
  const state = useSyncExternalStore(feed.subscribe, feed.getState);

  useEffect(() => {
    // A search that failed for want of the server, or of the service, runs again when that is there.
    const retry = () => {
      const { phase, error } = feed.getState();
      if (phase === "failed" && !(error instanceof ApiError && error.status === 400)) void feed.start();
    };
    const onChange = ({ topic }: ChangeNotice) => topic === "services" && retry();
    void feed.start();
    socket.on("connect", retry).on("changed", onChange);
    return () => {
      socket.off("connect", retry).off("changed", onChange);
      feed.stop();
    };
  }, [feed]);

  // The last result stays on the screen until the next is there, so that typing does not make the list flash.
  const settled = useRef(state);
  useEffect(() => {
    if (state.phase !== "loading") settled.current = state;
  }, [state]);
  return { feed, state, shown: state.phase === "loading" ? settled.current : state };
}
