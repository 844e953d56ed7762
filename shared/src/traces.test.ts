import { expect, test } from "vitest";
import { mistakeInTraceUrl, traceLink } from "./traces.ts";

const ids = { trace_id: "4bf92f3577b34da6a3ce929d0e0e4736", span_id: "00f067aa0ba902b7" };

test.each([
  [
    "https://jaeger.test/trace/{trace_id}?uiFind={span_id}",
    `https://jaeger.test/trace/${ids.trace_id}?uiFind=${ids.span_id}`,
  ],
  [
    'http://grafana.test/explore?left={"query":"{trace_id}"}',
    `http://grafana.test/explore?left={"query":"${ids.trace_id}"}`,
  ],
  ["HTTPS://zipkin.test/#/%7Btrace_id%7D", `HTTPS://zipkin.test/#/${ids.trace_id}`],
])("%s links to the trace", (template, link) => {
  expect(traceLink(template, ids)).toBe(link);
});

test.each([
  ["javascript:alert('{trace_id}')", "http or https"],
  ["//jaeger.test/{trace_id}", "http or https"],
  ["https://jaeger.test/{traceId}/{span_id}", "Put {trace_id}"],
  ["https://ada:secret@jaeger.test/{trace_id}", "password"],
  ["https://jaeger.test{trace_id}", "host"],
  ["https://jaeger.test{span_id}/{trace_id}", "host"],
])("%s is refused, and links nothing", (template, mistake) => {
  expect(mistakeInTraceUrl(template)).toContain(mistake);
  expect(traceLink(template, ids)).toBeUndefined();
});

test.each(["..", "a/b", "a&admin=1", "", "[REDACTED]", 7, null])("the logged id %j is not linked", (trace_id) => {
  expect(traceLink("https://jaeger.test/{trace_id}", { trace_id })).toBeUndefined();
});
