import type { Response } from "express";
import { Counter, Gauge, Histogram, Registry } from "prom-client";

/** What this one server has done. Features count here as they work. */
export const registry = new Registry();

const metric = (name: string, help: string) => ({ name: `logtiller_${name}`, help, registers: [registry] });

export const openTails = new Gauge(metric("tails", "Tails that are open on this server."));
export const tailedEvents = new Counter(metric("tail_events_total", "Events passed on to tails."));
export const skippedEvents = new Counter(
  metric("tail_skipped_events_total", "Events that left a buffer before a tail read them."),
);
export const unansweredSearches = new Counter(
  metric("search_unanswered_total", "Times that an instance was missing from a search."),
);
export const webhookAttempts = new Counter({
  ...metric("webhook_attempts_total", "Attempts to deliver a webhook: delivered, failed, or abandoned for good."),
  labelNames: ["outcome"],
});

const requestSeconds = new Histogram({
  ...metric("http_request_duration_seconds", "Time to answer an API request."),
  labelNames: ["method", "route", "status"],
  buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
});

/** Labelled by the route's pattern, so that callers cannot make new series. */
export function timeRequest({ method, path }: { method: string; path: string }, response: Response): void {
  const stop = requestSeconds.startTimer({ method: method.toUpperCase(), route: path });
  response.once("finish", () => stop({ status: response.statusCode }));
}
