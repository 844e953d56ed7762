import type { AnswerOf, BodyOf, Endpoint, PathParams, QueryOf } from "@logtiller/shared/api/endpoints";
import type { Problem } from "@logtiller/shared/api/problem";
import { basePath } from "../lib/page.ts";
import { type Params, queryString } from "../lib/paths.ts";

/** A refusal by the server, or with status 0, no answer at all. The message is a sentence for people. */
export class ApiError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.detail);
    this.problem = problem;
  }

  get status(): number {
    return this.problem.status;
  }
}

/** What a call gives beside its endpoint. The path's parameters and the body are required where it has them. */
type Call<Key extends Endpoint> = {
  /** Every value becomes text, so only the names are checked. */
  query?: { [Name in keyof QueryOf<Key>]?: Params[string] };
  signal?: AbortSignal;
} & (keyof PathParams<Key> extends never ? unknown : { params: PathParams<Key> }) &
  ([BodyOf<Key>] extends [never] ? unknown : { body: BodyOf<Key> });

type CallArguments<Key extends Endpoint> = object extends Call<Key> ? [call?: Call<Key>] : [call: Call<Key>];

interface AnyCall {
  params?: Record<string, string>;
  query?: Params;
  body?: unknown;
  signal?: AbortSignal;
}

/** For a link that the browser follows itself. `route` is relative to `/api/v1`. */
export const apiUrl = (route: string, query?: Params) => `${basePath}api/v1${route}${queryString(query)}`;

function failure(status: number, title: string, detail: string): ApiError {
  return new ApiError({ type: "about:blank", title, status, detail });
}

async function send(endpoint: Endpoint, { params = {}, query, body, signal }: AnyCall = {}): Promise<Response> {
  const [method, template] = endpoint.split(" ") as [string, string];
  const route = template
    .replace("$S", "/services/:environment/:service")
    .replace(/:(\w+)/g, (_, name) => encodeURIComponent(params[name] as string));
  const json = body !== undefined && { body: JSON.stringify(body), headers: { "content-type": "application/json" } };
  const response = await fetch(apiUrl(route, query), { method, signal, ...json }).catch((cause) => {
    if (signal?.aborted) throw cause;
    throw failure(0, "No connection", "The server did not answer. Check your network, and that Logtiller is running.");
  });
  if (response.ok) return response;
  const { status, statusText, headers } = response;
  if (headers.get("content-type")?.includes("problem+json")) throw new ApiError(await response.json());
  throw failure(status, statusText, `The server, or a proxy in front of it, answered with status ${status}.`);
}

/** Calls one of the shared endpoints. Rejects with an `ApiError`. */
export async function api<Key extends Endpoint>(endpoint: Key, ...[call]: CallArguments<Key>): Promise<AnswerOf<Key>> {
  const response = await send(endpoint, call as AnyCall);
  return response.status === 204 ? (undefined as AnswerOf<Key>) : response.json();
}

/** Like `api`, for an endpoint that answers with a file. */
export async function apiText<Key extends Endpoint>(endpoint: Key, ...[call]: CallArguments<Key>): Promise<string> {
  return (await send(endpoint, call as AnyCall)).text();
}
