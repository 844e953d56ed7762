// biome-ignore lint/suspicious/noExplicitAny: tests assert on the shape of answers themselves
type Json = any;

export interface ApiResponse {
  readonly status: number;
  readonly headers: Headers;
  /** Parsed if it is JSON, else the text. */
  readonly body: Json;
}

/** A client for `/api/v1`. Paths are relative to that: `api.get("/services")`. */
export class Api {
  constructor(
    readonly url: string,
    readonly headers: Record<string, string> = {},
  ) {}

  /** The same server, with another token or with none. */
  as(token: string | undefined): Api {
    return new Api(this.url, token ? { authorization: `Bearer ${token}` } : {});
  }

  with(headers: Record<string, string>): Api {
    return new Api(this.url, { ...this.headers, ...headers });
  }

  /** Gives the answer whatever its status. A string body is sent as it is. */
  async request(method: string, path: string, body?: unknown): Promise<ApiResponse> {
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      // A connection kept from before a restart would fail the next request.
      headers: { "content-type": "application/json", connection: "close", ...this.headers },
      body: body === undefined || typeof body === "string" ? body : JSON.stringify(body),
      redirect: "manual",
    });
    const text = await response.text();
    const isJson = /[/+]json\b/.test(response.headers.get("content-type") ?? "");
    return { status: response.status, headers: response.headers, body: isJson && text ? JSON.parse(text) : text };
  }

  /** These give the body, and throw unless the status is 2xx. */
  get = (path: string) => this.#succeed("GET", path);
  post = (path: string, body?: unknown) => this.#succeed("POST", path, body);
  put = (path: string, body?: unknown) => this.#succeed("PUT", path, body);
  patch = (path: string, body?: unknown) => this.#succeed("PATCH", path, body);
  delete = (path: string) => this.#succeed("DELETE", path);

  async #succeed(method: string, path: string, body?: unknown): Promise<Json> {
    const response = await this.request(method, path, body);
    if (response.status < 300) return response.body;
    throw new Error(`${method} ${path} gave ${response.status}: ${JSON.stringify(response.body)}`);
  }
}
