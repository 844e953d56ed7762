import { expect } from "@playwright/test";
import { startApp } from "../../../tests/support/app.ts";
import { test } from "./support/dotnet.ts";

/** A Node service on the real OpenTelemetry SDK, with no exporter. It starts a trace, logs, and calls `NEXT`. */
const FRONT = `
  import { createRequire } from "node:module";
  import { context, propagation, trace } from "@opentelemetry/api";
  import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
  import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
  const require = createRequire(import.meta.url);
  new NodeTracerProvider().register();
  new HttpInstrumentation();
  const [http, log] = [require("http"), require("pino")({ name: "front" })];

  const startSpan = () => trace.getTracer("front").startSpan("checkout");
  const chosen = startSpan();
  function pay(customer, span = startSpan()) {
    const baggage = propagation.createBaggage({ "app.customer": { value: customer + " & co" } });
    return context.with(propagation.setBaggage(trace.setSpan(context.active(), span), baggage), async () => {
      log.debug("Calling for " + customer);
      await new Promise((done) => http.get(process.env.NEXT + "/pay/" + customer, (it) => it.resume().on("end", done)));
      return span.spanContext().traceId;
    });
  }`;

test("a request's DEBUG follows it over HTTP from a Node service to a .NET one", async ({ server, service, start }) => {
  const env = { LOGTILLER_SERVICE: undefined, OTEL_RESOURCE_ATTRIBUTES: "service.name=webhost,service.version=4.2" };
  const back = await start("WebHost", { args: ["--library=log4net"], env }).connected("Shop.Pay");
  const [, origin] = await back.process.waitForOutput(/Now listening on: (http:\/\/[\d.:]+)/);
  const front = await startApp(FRONT, {
    server,
    environment: service,
    service: "front",
    nodeArgs: ["--import", "logtiller/register"],
    env: { NEXT: origin, LOGTILLER_LAST_WORDS_FOLDER: "false" },
  });
  expect(await back.instances()).toMatchObject([{ applicationVersion: "4.2" }]);

  const debugWhen = async (when: object) => {
    const request = { logger: null, level: "DEBUG", consoleOnly: true, when };
    await server.api.post(`${front.path}/overrides`, request);
    return back.override(request);
  };
  const details = async (q: string) => {
    const { events } = await server.api.get(`/environments/${service}/events?q=level=debug ${q}`);
    return events.map(({ logger, message, properties }) => `${logger}: ${message} ${properties.span_id.length}`).sort();
  };
  const expected = (customer: string) => [
    `Legacy.Tax: Taxing ${customer} 16`,
    `Shop.Pay: Checking ${customer} 16`,
    "Shop.Payroll: Checking the payroll 16",
    `front: Calling for ${customer} 16`,
  ];

  const chosen = await front.run<string>("chosen.spanContext().traceId");
  const byId = await debugWhen({ trace_id: chosen });
  const warnings = async () => String((await server.api.get(`/overrides/${byId.id}`)).instances[0].warnings);
  expect(await warnings()).toContain("within an Activity");
  await front.run('[await pay("bob"), await pay("eve", chosen)]');
  expect(await details("")).toEqual(expected("eve"));
  await expect.poll(warnings).not.toContain("within an Activity");

  await debugWhen({ "baggage.app.customer": "ada & co" });
  const [other, wanted] = await front.run<string[]>('[await pay("bob"), await pay("ada")]');
  expect([await details(`trace_id:${other}`), await details(`trace_id:${wanted}`)]).toEqual([[], expected("ada")]);

  await back.process.waitForOutput(/Done with ada/);
  expect(back.process.output).not.toMatch(new RegExp(`${wanted}|Checking|Taxing|& co`));
  await front.kill();
});
