import { AsyncResource } from "node:async_hooks";
import type { EventEmitter } from "node:events";

const SCOPE = Symbol.for("logtiller.requestScope");

type Stream = EventEmitter & { [SCOPE]?: AsyncResource };

function emitWithin(scope: AsyncResource, stream: Stream): void {
  const wrapped = stream[SCOPE] !== undefined;
  stream[SCOPE] = scope;
  if (wrapped) return;
  const emit = stream.emit as (...parameters: unknown[]) => boolean;
  stream.emit = (...parameters: unknown[]) => (stream[SCOPE] ?? scope).runInAsyncScope(emit, stream, ...parameters);
}

/**
 * Makes a request's listeners run in the caller's async context, rather than in that of the socket, which outlives the
 * request. The latest call counts, since a later middleware's context holds what the earlier ones added.
 */
export function keepScope(request: EventEmitter, response: EventEmitter): void {
  const scope = new AsyncResource("logtiller.request");
  emitWithin(scope, request);
  emitWithin(scope, response);
}
