import { EXIT, Failure, failureOf } from "./failure.ts";

export const DEFAULT_URL = "http://127.0.0.1:7070";
const TIMEOUT_MS = 30_000;

export type Params = Record<string, string | number | undefined>;

export interface ConnectionOptions {
  url: string;
  token?: string;
}

function baseUrl(text: string): URL {
  const address = text.trim() || DEFAULT_URL;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new Failure(EXIT.usage, `The server's address must look like ${DEFAULT_URL}. Check --url or LOGTILLER_URL.`);
  }
  return new URL(url.pathname.replace(/\/*$/, "/"), url.origin);
}

function withParams(route: string, params: Params): string {
  const given = Object.entries(params).filter(([, value]) => value !== undefined);
  return `${route}?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]))}`;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The server's REST API. Every way in which a request can fail is a `Failure`. */
export class Api {
  /** Ends with a slash. */
  readonly base: URL;
  readonly token: string;

  constructor(options: ConnectionOptions) {
    this.base = baseUrl(options.url);
    this.token = options.token?.trim() ?? "";
    if (!this.token) throw new Failure(EXIT.denied, "No token. Set LOGTILLER_TOKEN to an API token, or pass --token.");
    if (/[^ -~]/.test(this.token)) throw new Failure(EXIT.denied, "The token has characters that no token has.");
  }

  get<Answer>(route: string, params: Params = {}): Promise<Answer> {
    return this.#send("GET", withParams(route, params));
  }

  post<Answer>(route: string, body: object): Promise<Answer> {
    return this.#send("POST", route, body);
  }

  delete(route: string, params: Params): Promise<void> {
    return this.#send("DELETE", withParams(route, params));
  }

  async #send<Answer>(method: string, route: string, body?: unknown): Promise<Answer> {
    const { status, ok, text } = await this.#exchange(method, route, body);
    const answer = parseJson(text);
    if (ok && (status === 204 || answer !== undefined)) return answer as Answer;
    // Loaded here, since zod would slow the start of every command.
    const { problemSchema } = await import("@logtiller/shared/api/problem");
    const detail = `${this.base} answered ${status}, but not as a Logtiller server does. Check the address and its path.`;
    throw failureOf(problemSchema.safeParse(answer).data ?? { type: "about:blank", title: "", status, detail });
  }

  async #exchange(method: string, route: string, body: unknown) {
    try {
      const response = await fetch(new URL(`api/v1/${route}`, this.base), {
        method,
        headers: { authorization: `Bearer ${this.token}`, ...(body ? { "content-type": "application/json" } : {}) },
        body: body ? JSON.stringify(body) : undefined,
        // Following one would turn a POST into a GET, and report a change that was never made.
        redirect: "manual",
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      return { status: response.status, ok: response.ok, text: await response.text() };
    } catch (error) {
      const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
      throw new Failure(EXIT.unreachable, `Cannot reach ${this.base}: ${cause.message || cause.code}`);
    }
  }
}
