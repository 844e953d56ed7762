import { BAGGAGE_PREFIX, SPAN_ID, TRACE_ID } from "@logtiller/shared/traces";
import type { JsonObject } from "@logtiller/shared/values";
import { processWide } from "./process-wide.ts";

// Every copy of @opentelemetry/api 1.x shares its state under these keys, so it can be read without importing one.
const API = Symbol.for("opentelemetry.js.api.1");
const SPAN = Symbol.for("OpenTelemetry Context Key SPAN");
const BAGGAGE = Symbol.for("OpenTelemetry Baggage Key");

/** The id of a span that stands for no trace at all. */
const NO_TRACE = "0".repeat(32);

export interface SpanIds {
  readonly traceId: string;
  readonly spanId: string;
}

/** OpenTelemetry's `Context`, as far as it is read here. */
export interface TraceContext {
  getValue(key: typeof SPAN): { spanContext(): SpanIds } | undefined;
  getValue(key: typeof BAGGAGE): { getEntry(name: string): { value: string } | undefined } | undefined;
}

const contextManager = () => (globalThis as { [API]?: { context?: { active(): TraceContext } } })[API]?.context;

const state = processWide("trace", (): { pinned?: TraceContext } => ({}));

export const isTracing = () => contextManager() !== undefined;

/** The objects belong to the application, which may have replaced them with anything. */
function read<Value>(take: (context: TraceContext, key: string) => Value, key = ""): Value | undefined {
  const manager = contextManager();
  if (manager === undefined) return undefined;
  try {
    return take(state.pinned ?? manager.active(), key);
  } catch {
    return undefined;
  }
}

function spanIn(context: TraceContext): SpanIds | undefined {
  const ids = context.getValue(SPAN)?.spanContext();
  return typeof ids?.traceId === "string" && typeof ids.spanId === "string" && ids.traceId !== NO_TRACE
    ? ids
    : undefined;
}

function valueIn(context: TraceContext, key: string): string | undefined {
  if (key === TRACE_ID) return spanIn(context)?.traceId;
  if (!key.startsWith(BAGGAGE_PREFIX)) return undefined;
  return context.getValue(BAGGAGE)?.getEntry(key.slice(BAGGAGE_PREFIX.length))?.value;
}

/** The active span, whether or not it is sampled. */
export const activeSpan = () => read(spanIn);

/** What the active trace has for a key of an override's condition. */
export const traceValue = (key: string) => read(valueIn, key);

/** For a library that handles a call later: pass this to `inTrace` then. */
export const activeTrace = () => read((context) => context);

/** Runs `work` with this as the trace that is read here. OpenTelemetry's own context stays as it is. */
export function inTrace<Result>(context: TraceContext, work: () => Result): Result {
  const outer = state.pinned;
  state.pinned = context;
  try {
    return work();
  } finally {
    state.pinned = outer;
  }
}

/** The ids as properties of an event. One that has a trace id of its own gets neither, since the span may not be of it. */
export function spanProperties({ traceId, spanId }: SpanIds, own: JsonObject): JsonObject | undefined {
  if (traceId === "" || (own[TRACE_ID] ?? traceId) !== traceId) return undefined;
  return { [TRACE_ID]: traceId, [SPAN_ID]: own[SPAN_ID] ?? spanId };
}
