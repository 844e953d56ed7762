import type { Problem } from "@logtiller/shared/api/problem";
import { basePath } from "../lib/page.ts";
import { type Params, path, queryString, type ServiceRef } from "../lib/paths.ts";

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

export interface RequestOptions {
  params?: Params;
  body?: unknown;
  signal?: AbortSignal;
}

export const apiUrl = (route: string, params?: Params) => `${basePath}api/v1${route}${queryString(params)}`;

export const serviceRoute = ({ environment, name }: ServiceRef) => path`/services/${environment}/${name}`;

function failure(status: number, title: string, detail: string): ApiError {
  return new ApiError({ type: "about:blank", title, status, detail });
}

async function send(method: string, route: string, { params, body, signal }: RequestOptions = {}): Promise<Response> {
  const json = body !== undefined && { body: JSON.stringify(body), headers: { "content-type": "application/json" } };
  const response = await fetch(apiUrl(route, params), { method, signal, ...json }).catch((cause) => {
    if (signal?.aborted) throw cause;
    throw failure(0, "No connection", "The server did not answer. Check your network, and that Logtiller is running.");
  });
  if (response.ok) return response;
  const { status, statusText, headers } = response;
  if (headers.get("content-type")?.includes("problem+json")) throw new ApiError(await response.json());
  throw failure(status, statusText, `The server, or a proxy in front of it, answered with status ${status}.`);
}

async function request<Answer>(method: string, route: string, options?: RequestOptions): Promise<Answer> {
  const response = await send(method, route, options);
  return response.status === 204 ? (undefined as Answer) : response.json();
}

/** Routes are relative to `/api/v1`. Every method rejects with an `ApiError`. */
export const api = {
  get: <Answer>(route: string, options?: RequestOptions) => request<Answer>("GET", route, options),
  text: async (route: string, options?: RequestOptions) => (await send("GET", route, options)).text(),
  post: <Answer>(route: string, body?: unknown, options?: RequestOptions) =>
    request<Answer>("POST", route, { ...options, body }),
  put: <Answer>(route: string, body: unknown) => request<Answer>("PUT", route, { body }),
  patch: <Answer>(route: string, body: unknown) => request<Answer>("PATCH", route, { body }),
  delete: <Answer = void>(route: string, options?: RequestOptions) => request<Answer>("DELETE", route, options),
};
