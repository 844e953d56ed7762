import { Api } from "./api.ts";

/** A browser's cookies, and its way through single sign-on at the provider of `oidc.ts`. */
export class Visitor {
  cookies = new Map<string, string>();

  constructor(readonly server: { url: string }) {}

  get cookie(): string {
    return [...this.cookies].map((pair) => pair.join("=")).join("; ");
  }

  /** Where it is sent next. */
  async open(url: URL | string, { headers, ...options }: RequestInit = {}): Promise<URL> {
    const response = await fetch(url, { ...options, headers: { ...headers, cookie: this.cookie }, redirect: "manual" });
    for (const line of response.headers.getSetCookie()) {
      const [name = "", value = ""] = line.split(/[=;]/);
      this.cookies.set(name, value);
    }
    const location = response.headers.get("location");
    if (!location) throw new Error(`${url} gave ${response.status}: ${await response.text()}`);
    return new URL(location, url);
  }

  begin(query = ""): Promise<URL> {
    return this.open(`${this.server.url}/api/v1/session/sso${query}`);
  }

  /** The address that the provider sends it back to. */
  async logIn(account: string, authorization?: URL): Promise<URL> {
    const page = await this.open(authorization ?? (await this.begin()));
    return this.open(await this.open(page, { method: "POST", body: new URLSearchParams({ account }) }));
  }

  async user() {
    return (await new Api(this.server.url, { cookie: this.cookie }).get("/session")).user;
  }
}
