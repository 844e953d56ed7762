import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { withContext } from "../core/context.ts";
import { reportFault } from "../core/faults.ts";
import { keepScope } from "./request-scope.ts";

/** Node's own object, or a framework's wrapper that has it as `raw`. */
type Wrapped<Raw> = Raw | { readonly raw: Raw };

export interface RequestContextOptions<Request> {
  /**
   * The header in which a proxy or caller passes an id on; `false` always makes a new one.
   * @default "x-request-id"
   */
  readonly header?: string | false;
  /** More properties for every event of the request, such as the user's id. */
  readonly fields?: (request: Request) => object | undefined;
}

const DEFAULT_HEADER = "x-request-id";
/** Fits UUIDs, trace ids and base64; leaves out whatever could forge a log line or fill a buffer. */
const SANE_ID = /^[\w.:@=+/|-]{1,128}$/;
const ID = Symbol.for("logtiller.requestId");

const unwrap = <Raw extends object>(value: Wrapped<Raw>) =>
  ("emit" in value ? value : (value as { raw: Raw }).raw) as Raw;

/**
 * The request's id: the header's value if it is 1 to 128 letters, digits and `_.:@=+/|-`, or else a new UUID.
 * Every later call for the request gives the same id. Suits Fastify's `genReqId`.
 */
export function requestId(request: Wrapped<IncomingMessage>, header: string | false = DEFAULT_HEADER): string {
  const raw: IncomingMessage & { [ID]?: string } = unwrap(request);
  const given = header && raw.headers[header.toLowerCase()];
  raw[ID] ??= typeof given === "string" && SANE_ID.test(given) ? given : randomUUID();
  return raw[ID];
}

/**
 * Middleware that puts `requestId` and the chosen fields on every event that a request logs, in any bridged library.
 * For Express and Connect, `app.use(requestContext())`; for Fastify, `app.addHook("onRequest", requestContext())`;
 * for `node:http`, call it with the handler as `next`.
 * @throws TypeError if an option is of the wrong kind.
 */
export function requestContext<Request extends Wrapped<IncomingMessage> = IncomingMessage>(
  options: RequestContextOptions<Request> = {},
): (request: Request, response: Wrapped<ServerResponse>, next: () => void) => void {
  const { header = DEFAULT_HEADER, fields } = options;
  if ("socket" in options)
    throw new TypeError("requestContext makes the middleware: use requestContext(), with brackets.");
  if (header !== false && typeof header !== "string") throw new TypeError("header must be a header's name, or false.");
  if (fields !== undefined && typeof fields !== "function") {
    throw new TypeError("fields must be a function of the request, such as (request) => ({ path: request.url }).");
  }

  return (request, response, next) => {
    let chosen: object | undefined;
    try {
      chosen = { ...fields?.(request) };
    } catch (cause) {
      reportFault(cause);
    }
    withContext({ ...chosen, requestId: requestId(request, header) }, () => {
      keepScope(unwrap<IncomingMessage>(request), unwrap(response));
      next();
    });
  };
}
