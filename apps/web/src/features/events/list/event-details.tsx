import type { ApiEvent } from "@logtiller/shared/api/events";
import { fieldFilter } from "@logtiller/shared/query/quote";
import { statementOf } from "@logtiller/shared/statements/id";
import { Braces, Copy, Link2, Rows3 } from "lucide-react";
import { cleanText } from "../../../lib/clean-text.ts";
import { useStore } from "../../../lib/store.ts";
import { Button } from "../../../ui/button.tsx";
import { timeZone } from "../preferences.ts";
import { StatementControl, StatementOverrides } from "../statements/control.tsx";
import { eventAsJson, eventAsText } from "../text/export.ts";
import { formatTimestamp } from "../text/time.ts";
import { contextParam } from "../view-state.ts";
import { ErrorChain } from "./error-chain.tsx";
import { copyAndTell, useEventActions } from "./event-actions.ts";
import { Fields, propertyFields } from "./fields.tsx";
import { Highlighted } from "./highlighted.tsx";
import { TraceLink } from "./trace-link.tsx";

/** A message this short is whole in its row. */
const ALWAYS_IN_SIGHT = 16;

export function EventDetails({ event }: { event: ApiEvent }) {
  const { showContext } = useEventActions();
  const zone = useStore(timeZone);
  const { logger, level, instance, service, error } = event;
  const statement = { ...statementOf(event), service, logger, level, levelValue: event.levelValue };
  const origin = [
    { name: "time", text: formatTimestamp(Date.parse(event.time), zone) },
    { name: "level", text: level, term: fieldFilter("level", level.toLowerCase()) },
    { name: "logger", text: logger ?? "(root)", term: logger === null ? undefined : fieldFilter("logger", logger) },
    { name: "statement", text: statement.text, term: `statement:${statement.id}` },
    { name: "service", text: service },
    { name: "instance", text: instance, term: fieldFilter("instance", instance) },
  ];
  const copyLink = () => {
    const url = new URL(window.location.href);
    url.searchParams.set("context", contextParam(event));
    return copyAndTell(url.href, "a link to the event");
  };
  return (
    <div className="flex flex-col gap-2.5 border-y bg-sunken py-2.5 pr-3 pl-6">
      <div className="-ml-2 flex flex-wrap gap-x-1 font-sans">
        <Button variant="ghost" size="sm" onClick={() => showContext(event)}>
          <Rows3 /> Show in context
        </Button>
        <TraceLink event={event} />
        <Button variant="ghost" size="sm" onClick={() => copyAndTell(eventAsText(event, zone), "the event")}>
          <Copy /> Copy
        </Button>
        <Button
          variant="ghost"
          size="sm"
          aria-label="Copy JSON"
          onClick={() => copyAndTell(eventAsJson(event, zone, 2), "the event as JSON")}
        >
          <Braces /> JSON
        </Button>
        <Button variant="ghost" size="sm" aria-label="Copy link" onClick={copyLink}>
          <Link2 /> Link
        </Button>
        <StatementControl statement={statement} isWritten={!event.consoleOnly} withIcon />
      </div>
      {(event.message.length > ALWAYS_IN_SIGHT || event.message.includes("\n")) && (
        <p className="wrap-anywhere whitespace-pre-wrap leading-5">
          <Highlighted text={cleanText(event.message)} />
        </p>
      )}
      {event.truncated && (
        <p className="font-sans text-warning">This event was too large, so the agent cut it short.</p>
      )}
      {event.consoleOnly && (
        <p className="font-sans text-muted">Only the console got this event. The application's appenders did not.</p>
      )}
      <StatementOverrides statement={statement} />
      <Fields fields={propertyFields(event.properties)} />
      {error && <ErrorChain error={error} />}
      <div className="border-t pt-1.5">
        <Fields fields={origin} />
      </div>
    </div>
  );
}
