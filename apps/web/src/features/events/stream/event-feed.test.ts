import type { ApiEvent } from "@logtiller/shared/api/events";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { aBatch, START } from "../test-support/events.ts";
import { EventFeed, type FeedSource, PUBLISH_MS, type TailListener } from "./event-feed.ts";
import { WAITING, WINDOW } from "./event-window.ts";
import { eventsOf } from "./rows.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A feed over one instance's buffer, in pages of 10. */
async function startFeed(count: number, fields: Partial<ApiEvent> = {}) {
  const buffer = aBatch(1, count, fields).events;
  const tails = new Set<TailListener>();
  const source: FeedSource = {
    async search({ cursor, before = Infinity }) {
      const matches = buffer.filter(
        (event) => event.seq < Number(cursor ?? Infinity) && Date.parse(event.time) < before,
      );
      const events = matches.slice(-10).reverse();
      const instances = [{ id: "a", service: "shop", lastSeq: buffer.length, oldestTime: null, completeSince: null }];
      return { events, instances, unanswered: [], nextCursor: matches.length > 10 ? `${events.at(-1)?.seq}` : null };
    },
    tail(listener) {
      tails.add(listener);
      return () => tails.delete(listener);
    },
  };
  const feed = new EventFeed(source);
  await feed.start();
  const log = (more: number) => {
    const batch = aBatch(buffer.length + 1, buffer.length + more, fields);
    buffer.push(...batch.events);
    for (const tail of tails) tail.onBatch(batch);
  };
  return { feed, source, tails, log, seqs: () => eventsOf(feed.getState().rows).map((event) => event.seq) };
}

const range = (first: number, last: number) => aBatch(first, last).events.map((event) => event.seq);

test("the tail starts where the search ended, and resumes where it got to", async () => {
  const { tails, log } = await startFeed(25);
  const [tail] = tails;
  expect(tail.positions()).toEqual({ a: 25 });
  log(3);
  expect(tail.positions()).toEqual({ a: 28 });
});

test("many batches reach React as one change", async () => {
  const { feed, log, seqs } = await startFeed(2);
  const listener = vi.fn();
  feed.subscribe(listener);
  for (let batch = 0; batch < 50; batch++) log(1);
  vi.advanceTimersByTime(PUBLISH_MS * 5);
  expect(listener).toHaveBeenCalledTimes(1);
  expect(seqs()).toEqual(range(1, 52));
});

test("paused, the rows stay put and arrivals are counted", async () => {
  const { feed, log, seqs } = await startFeed(2);
  feed.pause();
  const { rows } = feed.getState();
  log(3000);
  vi.advanceTimersByTime(PUBLISH_MS);
  expect(feed.getState().rows).toBe(rows);
  expect(feed.getState().unseen).toBe(3000);
  feed.follow();
  expect(feed.getState()).toMatchObject({ unseen: 0, following: true, skipped: 3000 - WAITING.rows });
  expect(seqs().at(-1)).toBe(3002);
});

test("older pages load until there are none", async () => {
  const { feed, seqs } = await startFeed(25);
  await feed.loadOlder();
  await feed.loadOlder();
  expect(seqs()).toEqual(range(1, 25));
  expect(feed.getState().older).toBe("none");
});

test("rows that the tail pushed out can be paged back in, even from a crowded millisecond", async () => {
  const { feed, log, seqs } = await startFeed(25, { time: new Date(START).toISOString() });
  for (let batch = 0; batch < 5; batch++) {
    log(WINDOW.rows / 5);
    vi.advanceTimersByTime(PUBLISH_MS);
  }
  expect(seqs()[0]).toBe(26);
  await feed.loadOlder();
  expect(seqs().slice(0, 20)).toEqual(range(16, 35));
});

test("a failed page keeps the rows, and can be tried again", async () => {
  const { feed, source, seqs } = await startFeed(15);
  vi.spyOn(source, "search").mockRejectedValueOnce(new Error("down"));
  await feed.loadOlder();
  expect(feed.getState().older).toBe("failed");
  await feed.loadOlder();
  expect(seqs()).toEqual(range(1, 15));
});

test("an instance that an older page lacks stays named, however lively its tail", async () => {
  const { feed, source, log } = await startFeed(15);
  vi.spyOn(source, "search").mockResolvedValueOnce({ events: [], instances: [], unanswered: ["a"], nextCursor: null });
  await feed.loadOlder();
  log(1);
  expect([...feed.getState().missing.keys()]).toEqual(["a"]);
});

test("stopping abandons the search and starts no tail", async () => {
  const { feed, source, tails } = await startFeed(1);
  const search = vi.spyOn(source, "search");
  const started = feed.start();
  feed.stop();
  await started;
  expect(search.mock.calls[0][1].aborted).toBe(true);
  expect(tails.size).toBe(0);
});
