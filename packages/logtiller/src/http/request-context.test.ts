import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import Fastify from "fastify";
import { expect, onTestFinished, test } from "vitest";
import { getRequestTrace, traceRequests } from "../appenders/diagnostics/request-trace.ts";
import { currentContext } from "../core/context.ts";
import { onFault } from "../core/faults.ts";
import { requestContext, requestId } from "./request-context.ts";

const UUID = expect.stringMatching(/^[0-9a-f-]{36}$/);
const fields = (request) => ({ userId: request.headers["x-user"] });

async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  return async (headers = {}) => {
    const request = { method: "POST", body: "{}", headers: { "content-type": "application/json", ...headers } };
    return (await fetch(url, request)).json();
  };
}

const onNodeHttp = (options) => {
  const middleware = requestContext(options);
  return (request, response) =>
    middleware(request, response, () =>
      request.resume().on("end", () => response.end(JSON.stringify(currentContext()))),
    );
};

test.each([
  ["node:http", async () => onNodeHttp({ fields })],
  [
    "Express",
    async () =>
      express().use(requestContext({ fields }), express.json(), (_, response) => response.json(currentContext())),
  ],
  [
    "Fastify",
    async () => {
      const app = Fastify().addHook("onRequest", requestContext({ fields }));
      await app.post("/", async () => currentContext()).ready();
      return app.routing;
    },
  ],
])("on %s, concurrent requests each keep their id and fields past reading the body", async (_, handler) => {
  const ask = await serve(await handler());
  const ids = ["a", "b", "c"];
  const answers = await Promise.all(ids.map((id) => ask({ "x-request-id": id, "x-user": `user-${id}` })));
  expect(answers).toEqual(ids.map((id) => ({ requestId: id, userId: `user-${id}` })));
  expect(await ask()).toEqual({ requestId: UUID });
});

test("an id that is too long or has odd characters is replaced, and the header can be chosen or ignored", async () => {
  const ask = await serve(onNodeHttp());
  for (const id of ["x".repeat(129), 'a" level=error', "<b>", ""]) {
    expect(await ask({ "x-request-id": id })).toEqual({ requestId: UUID });
  }
  expect(await (await serve(onNodeHttp({ header: "X-Trace" })))({ "x-trace": "t1" })).toEqual({ requestId: "t1" });
  expect(await (await serve(onNodeHttp({ header: false })))({ "x-request-id": "a" })).toEqual({ requestId: UUID });
});

test("Fastify's own request id can be the same one", async () => {
  const app = Fastify({ genReqId: (request) => requestId(request) }).addHook("onRequest", requestContext());
  app.get("/", async (request) => [request.id, currentContext().requestId]);
  const [own, ours] = (await app.inject("/")).json();
  expect([own, ours]).toEqual([UUID, own]);
});

test("a fields function that throws is reported, and the request goes on with its id", async () => {
  const faults = [];
  onTestFinished(onFault(({ message }) => faults.push(message)));
  const ask = await serve(onNodeHttp({ fields: (request) => ({ userId: request.user.id }) }));
  expect(await ask()).toEqual({ requestId: UUID });
  expect(faults).toEqual([expect.stringContaining("reading 'id'")]);
});

test("wrong options are refused when the middleware is made", () => {
  expect(() => requestContext({ fields: ["userId"] })).toThrow("fields must be a function");
  expect(() => requestContext({ header: true })).toThrow("header must be");
  expect(() => requestContext({ socket: {} })).toThrow("with brackets");
});

test.each([
  ["before", (trace, first, second) => [trace, first, second]],
  ["after", (trace, first, second) => [first, second, trace]],
])("a body's listeners get the fields of a second requestContext, and a trace begun %s it", async (_, order) => {
  const app = express().use(order(traceRequests(), requestContext(), requestContext({ fields })));
  app.use((request, response) => {
    request.resume().on("end", () => response.json({ ...currentContext(), traced: getRequestTrace() !== undefined }));
  });
  const ask = await serve(app);
  expect(await ask({ "x-user": "u7" })).toEqual({ requestId: UUID, userId: "u7", traced: true });
});
