import type { ApiEvent } from "@logtiller/shared/api/events";
import { useMemo } from "react";
import { useUrlState } from "../../lib/url-state.ts";
import { isoTime, type TimeRange } from "./scope.ts";

/** The ways to look at a search's matches. */
export const VIEWS = { events: "Events", statements: "Statements", properties: "Properties" } as const;
export type View = keyof typeof VIEWS;

/** Enough to find an event again. */
export type EventRef = Pick<ApiEvent, "service" | "instance" | "time" | "seq">;

export function contextParam({ time, seq, service, instance }: EventRef): string {
  return [Date.parse(time), seq, encodeURIComponent(service).replaceAll("*", "%2A"), instance].join("*");
}

function parseContext(text: string | null): EventRef | undefined {
  const [, time, seq, service = "", instance] = /^(\d{1,14})\*(\d{1,15})\*([^*]*)\*(.+)$/s.exec(text ?? "") ?? [];
  if (instance === undefined) return undefined;
  try {
    const at = new Date(Number(time)).toISOString();
    return { time: at, seq: Number(seq), service: decodeURIComponent(service), instance };
  } catch {
    return undefined;
  }
}

function parseTime(text: string | null): number | undefined {
  const time = Date.parse(text ?? "");
  return Number.isNaN(time) ? undefined : time;
}

/** The part of the view that the URL holds. Each change is a step that the browser's Back undoes. */
export function useViewState() {
  const [params, update] = useUrlState();
  const changes = useMemo(
    () => ({
      setQuery: (q: string, { push = true } = {}) => update({ q: q || null, context: null }, { push }),
      /** Narrows to some events, and so shows them. */
      showEvents: (q: string) => update({ q: q || null, context: null, view: null }, { push: true }),
      showStatements: (q: string, { from, to }: TimeRange) =>
        update({ q, from: isoTime(from), to: isoTime(to), view: "statements" }, { push: true }),
      setView: (view: View) => update({ view: view === "events" ? null : view }, { push: true }),
      setRange: ({ from, to }: TimeRange) => update({ from: isoTime(from), to: isoTime(to) }, { push: true }),
      setContext: (event?: EventRef) => update({ context: event && contextParam(event) }, { push: !!event }),
      reset: () => update({ q: null, from: null, to: null }, { push: true }),
    }),
    [update],
  );
  return {
    q: params.get("q") ?? "",
    shows: (Object.keys(VIEWS) as View[]).find((name) => name === params.get("view")) ?? "events",
    from: parseTime(params.get("from")),
    to: parseTime(params.get("to")),
    context: parseContext(params.get("context")),
    ...changes,
  };
}

export type ViewState = ReturnType<typeof useViewState>;
