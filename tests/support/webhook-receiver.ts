import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { text } from "node:stream/consumers";

/** Keeps every request, and answers each with the next of `statuses`, or else 200. */
export async function startReceiver(tls?: { key: Buffer; cert: Buffer }) {
  const requests = [];
  const statuses = [];
  const http = tls ? createSecureServer(tls) : createServer();
  http.on("request", async (request, response) => {
    const raw = await text(request);
    const status = statuses.shift() ?? 200;
    requests.push({ headers: request.headers, raw, body: JSON.parse(raw), status });
    response.writeHead(status, { connection: "close" }).end();
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  return {
    url: `${tls ? "https" : "http"}://127.0.0.1:${http.address().port}/hooks/secret-path`,
    statuses,
    requests,
    about: (override) => requests.filter(({ body }) => body.data.override.id === override.id),
    close: () => http.close(),
  };
}
