import type { AppenderContext } from "../../core/components.ts";
import { BUFFER_OPTIONS, type BufferOptions } from "../buffering/batch-buffer.ts";
import { batchingAppender } from "../buffering/batching.ts";
import { defineAppender } from "../support/define.ts";
import { TIMEOUT_OPTION } from "../support/outbox.ts";
import { Queue } from "../support/queue.ts";
import { encodeEvent, MAX_BODY_BYTES, MAX_HOPS, type RemoteEvent } from "./wire.ts";

interface RemotingOptions extends BufferOptions {
  readonly sink: string;
  readonly token?: string;
  readonly timeout: number;
}

const REQUEST_BYTES = 1024 * 1024;
const MAX_EVENT_BYTES = MAX_BODY_BYTES - 2 * REQUEST_BYTES;

/** log4net's configurations write the address with `tcp:`. */
function sinkUrl(sink: string): URL {
  const address = sink.trim().replace(/^tcp:/i, "http:");
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new Error('"sink" must be an address such as tcp://127.0.0.1:8085/LoggingSink, with no password in it.');
}

function post(url: URL, token: string | undefined, body: string, signal: AbortSignal): Promise<void> {
  const client =
    url.protocol === "https:" ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");
  const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  return new Promise((resolve, reject) => {
    // A connection of its own: a kept one may have been closed by the sink, and a batch is never sent twice.
    const request = client.request(url, { method: "POST", headers, signal, agent: false }, (response) => {
      const { statusCode = 0, statusMessage } = response;
      if (statusCode === 204) resolve();
      else reject(new Error(`The sink answered ${statusCode} ${statusMessage}`));
      response.destroy();
    });
    request.on("error", reject).end(body);
  });
}

function encodeAll(events: readonly RemoteEvent[], context: AppenderContext): Queue<string> {
  const encoded = new Queue<string>();
  for (const event of events) {
    const json = encodeEvent(event);
    const bytes = Buffer.byteLength(json);
    const circling = (event.hops ?? 0) >= MAX_HOPS;
    if (bytes <= MAX_EVENT_BYTES && !circling) {
      encoded.push(json, bytes);
      continue;
    }
    context.countDropped(1);
    context.reportFault(circling ? "Sinks are sending events round in a circle" : "An event is too large to send");
  }
  return encoded;
}

export const remotingAppender = defineAppender<RemotingOptions>({
  type: "Remoting",
  description: "Sends batches of events to a sink in another process, which logs them as its own.",
  usesLayout: false,
  options: {
    sink: { type: "string", required: true, description: "Its address, such as tcp://127.0.0.1:8085/LoggingSink." },
    token: { type: "string", secret: true, description: "The sink's token, if it has one." },
    timeout: TIMEOUT_OPTION,
    ...BUFFER_OPTIONS,
  },
  reach({ sink }) {
    const { hostname, port, protocol } = sinkUrl(sink);
    return { destinations: [`${hostname}:${port || (protocol === "https:" ? 443 : 80)}`] };
  },
  create(options, context) {
    const url = sinkUrl(options.sink);
    return batchingAppender(options, context, {
      timeout: options.timeout,
      mergeBytes: REQUEST_BYTES,
      async send(events, signal) {
        const encoded = encodeAll(events, context);
        while (encoded.length > 0) await post(url, options.token, `[${encoded.take(REQUEST_BYTES)}]`, signal);
      },
    });
  },
});
