type Variables = Readonly<Record<string, string | undefined>>;

/** The proxy that the environment chooses for one address. */
export interface HttpProxy {
  /** It has no credentials, so it may be shown. */
  readonly url: URL;
  /** The variable that named it. */
  readonly variable: string;
  /** The value of `Proxy-Authorization`, if the variable had credentials. */
  readonly authorization?: string;
}

const LOOPBACK = /^(?:localhost|127\.0\.0\.1|\[::1\])$/;
const isSecure = (url: URL) => url.protocol === "https:" || url.protocol === "wss:";

/** The name under which a variable is set. Lower case takes precedence, as in curl and Node. */
const spelling = (name: string, variables: Variables) =>
  [name.toLowerCase(), name].find((each) => variables[each]?.trim());

/** A host as a URL spells it, without a final dot; `undefined` if it is no host. */
function canonicalHost(text: string): string | undefined {
  const address = `http://${/^[^[].*:|^:/.test(text) ? `[${text}]` : text}`;
  return URL.canParse(address) ? new URL(address).hostname.replace(/\.$/, "") : undefined;
}

/** The bits of a canonical IP address, as text; `undefined` for a name. */
function addressBits(host: string): string | undefined {
  const bits = (parts: string[], radix: number, width: number) =>
    parts.map((part) => Number.parseInt(part, radix).toString(2).padStart(width, "0")).join("");
  if (/^[\d.]+$/.test(host)) return bits(host.split("."), 10, 8);
  if (!host.startsWith("[")) return undefined;
  const halves = host.slice(1, -1).split("::");
  const [head = "", tail = ""] = halves.map((half) => bits(half.split(":").filter(Boolean), 16, 16));
  return head + tail.padStart(128 - head.length, "0");
}

function exempts(entry: string, host: string, port: number): boolean {
  if (entry === "*") return true;
  const [, network, prefixLength] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (network) {
    const [range, address] = [canonicalHost(network) ?? "", host].map(addressBits);
    return !!range && range.length === address?.length && address.startsWith(range.slice(0, Number(prefixLength)));
  }
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const listed = canonicalHost(name.replace(/^\*?\./, ""));
  if (!listed || (onlyPort && Number(onlyPort) !== port)) return false;
  return host === listed || host.endsWith(`.${listed}`) || (LOOPBACK.test(host) && LOOPBACK.test(listed));
}

/** Percent escapes become bytes, and a `%` that begins none stands for itself. */
const unescapeBytes = (text: string) =>
  text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/**
 * Reads `HTTPS_PROXY` for a secure target and `HTTP_PROXY` for a plain one, unless `NO_PROXY` lists the target: as `*`, a
 * domain with its subdomains (`a.com`, `.a.com`, `*.a.com`), an IP address, either with a port, or a range (`10.0.0.0/8`).
 * A target on loopback never goes through a proxy on another machine, where that address would mean something else.
 * @throws Error if the variable is not the address of an HTTP or HTTPS proxy. The message leaves out its value.
 */
export function proxyFor(target: URL, variables: Variables): HttpProxy | undefined {
  const variable = spelling(isSecure(target) ? "HTTPS_PROXY" : "HTTP_PROXY", variables);
  if (!variable) return undefined;
  const host = target.hostname.replace(/\.$/, "");
  const port = Number(target.port || (isSecure(target) ? 443 : 80));
  const exceptions = variables[spelling("NO_PROXY", variables) ?? "NO_PROXY"]?.match(/[^\s,;]+/g) ?? [];
  if (exceptions.some((entry) => exempts(entry, host, port))) return undefined;

  const value = String(variables[variable]).trim();
  const address = value.includes("://") ? value : `http://${value}`;
  const url = /^https?:/i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  if (LOOPBACK.test(host) && !LOOPBACK.test(url?.hostname ?? "")) return undefined;
  if (!url) {
    throw new Error(`${variable} must be the address of an HTTP or HTTPS proxy, such as http://proxy.example.com:3128`);
  }
  const { origin, username, password } = url;
  const authorization = username || password ? `Basic ${btoa(unescapeBytes(`${username}:${password}`))}` : undefined;
  return { url: new URL(origin), variable, authorization };
}
