import type { JsonObject } from "./values.ts";

/** The properties that an agent adds to an event that was logged within a trace. */
export const TRACE_ID = "trace_id";
export const SPAN_ID = "span_id";

/** In a condition, the rest of a key that begins with this names a baggage entry. */
export const BAGGAGE_PREFIX = "baggage.";

/** What the active trace has for a key of a condition. */
export type TraceReader = (key: string) => string | undefined;

export const readsBaggage = (when: JsonObject = {}) => Object.keys(when).some((key) => key.startsWith(BAGGAGE_PREFIX));

/** Whether a condition has a key that the active trace can supply. */
export const readsTrace = (when: JsonObject = {}) => TRACE_ID in when || readsBaggage(when);

/** Some tracing UIs keep JSON in the URL, and a browser copies its braces encoded. */
const PLACEHOLDERS = /(?:\{|%7B)(trace_id|span_id)(?:\}|%7D)/gi;
/** An application can log anything under these names, so only what cannot alter the rest of a URL is linked. */
const LINKABLE_ID = /^[\w-]{1,128}$/;

const fill = (template: string, idOf: (name: string) => string) =>
  template.replace(PLACEHOLDERS, (_, name: string) => idOf(name.toLowerCase()));

/** Why this cannot be the URL template of a tracing UI, if it cannot. */
export function mistakeInTraceUrl(template: string): string | undefined {
  const [one, other] = ["a", "b"].map((id) => fill(template, (name) => (name === TRACE_ID ? id : ""))) as [
    string,
    string,
  ];
  if (!/^https?:\/\//i.test(template) || !URL.canParse(one)) {
    return "It must be an http or https URL, such as https://jaeger.example.com/trace/{trace_id}";
  }
  if (one === other) return "Put {trace_id} where the trace's id belongs";
  const { host, username, password } = new URL(fill(template, () => "a"));
  if (username || password) return "Leave out the user name and password, since every viewer sees this URL";
  const moved = fill(template, () => "b");
  return URL.canParse(moved) && new URL(moved).host === host ? undefined : "An id cannot be part of the host";
}

/** Where the tracing UI shows the trace of an event with these properties. */
export function traceLink(template: string | null | undefined, properties: JsonObject): string | undefined {
  const idOf = (name: string) => {
    const id = properties[name];
    return typeof id === "string" && LINKABLE_ID.test(id) ? id : "";
  };
  return template && idOf(TRACE_ID) && !mistakeInTraceUrl(template) ? fill(template, idOf) : undefined;
}
