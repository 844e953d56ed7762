import { isIP } from "node:net";
import { parseDuration } from "@logtiller/shared/duration";
import { BUILT_IN_LEVELS, findLevel } from "@logtiller/shared/levels";
import { InvalidArgumentError, Option } from "commander";
import { type OidcOptions, type OidcSettings, readOidcSettings } from "./oidc.ts";

const WEBHOOK_FORMATS = ["slack", "teams", "discord"] as const;
type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

export interface StorageSettings {
  readonly dataDir: string;
  readonly databaseUrl?: string;
}

export interface ServerSettings extends StorageSettings {
  readonly host: string;
  readonly port: number;
  readonly redisUrl?: string;
  /** Starts and ends with a slash. */
  readonly basePath: string;
  /** The address that people open, base path included. Ends with a slash. */
  readonly publicUrl?: string;
  /** The addresses and subnets of proxies whose `X-Forwarded-*` headers are believed. */
  readonly trustProxy?: readonly string[];
  /** In milliseconds. */
  readonly forgetAfter: number;
  /** In milliseconds; `Infinity` for no limit. */
  readonly captureRetention: number;
  /** In bytes. */
  readonly captureStorage: number;
  readonly webhookUrl?: string;
  readonly webhookFormat?: WebhookFormat;
  readonly webhookSecret?: string;
  readonly oidc?: OidcSettings;
  readonly selfAgent: boolean;
  readonly logLevel: string;
  readonly adminToken?: string;
  readonly agentToken?: string;
}

/** A flag that can also be given as a variable: `--data-dir` as `LOGTILLER_DATA_DIR`. An empty value is no value. */
export function setting<Value>(
  flags: string,
  description: string,
  parse: (text: string) => Value,
  defaultText?: string,
): Option {
  const option = new Option(flags, description);
  const fallback = defaultText === undefined ? undefined : parse(defaultText);
  option.env(`LOGTILLER_${option.name().toUpperCase().replaceAll("-", "_")}`);
  option.argParser((text) => (text.trim() === "" ? fallback : parse(text.trim())));
  return defaultText === undefined ? option : option.default(fallback, defaultText);
}

function refuse(message: string): never {
  throw new InvalidArgumentError(message);
}

const DEFAULT_PORT = 7070;

function port(text: string): number {
  // Kubernetes puts this into LOGTILLER_PORT in every pod, when there is a Service called "logtiller".
  if (text.startsWith("tcp://")) return DEFAULT_PORT;
  return /^\d{1,5}$/.test(text) && Number(text) <= 65_535 ? Number(text) : refuse("Use a number from 0 to 65535.");
}

function basePath(text: string): string {
  const segments = text.split("/").filter(Boolean);
  if (segments.some((segment) => !/^[\w~-][\w.~-]*$/.test(segment))) refuse("Use a plain path, such as /logs.");
  return ["", ...segments, ""].join("/");
}

function publicUrl(text: string): string {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) refuse("Use an address such as https://logs.example.com.");
  const url = new URL(text);
  return url.origin + basePath(url.pathname);
}

export function duration(text: string): number {
  return parseDuration(text) || refuse('Use a duration such as "90s", "15m" or "7d".');
}

function retention(text: string): number {
  if (/^forever$/i.test(text)) return Number.POSITIVE_INFINITY;
  const milliseconds = parseDuration(text) || refuse('Use a duration such as "12h" or "30d", or "forever".');
  return milliseconds <= 36_500 * 86_400_000 ? milliseconds : refuse('Use "forever".');
}

function size(text: string): number {
  const [, amount, unit = ""] = /^(\d{1,6}(?:\.\d+)?) ?([KMG])i?B$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(amount) * 1024 ** ("KMG".indexOf(unit.toUpperCase()) + 1));
  return bytes >= 128 * 1024 ? bytes : refuse('Use a size such as "500MiB" or "2GiB", of at least 128KiB.');
}

function proxies(text: string): string[] {
  const addresses = text.split(/[\s,]+/).filter(Boolean);
  const isProxy = (address: string) =>
    /^(loopback|linklocal|uniquelocal)$/.test(address) || isIP(address.replace(/\/[\d.]+$/, ""));
  return addresses.every(isProxy)
    ? addresses
    : refuse('Give the proxies\' addresses, such as "loopback" or "10.0.0.0/8".');
}

function level(text: string): string {
  return findLevel(text, BUILT_IN_LEVELS)?.name ?? refuse("Use a level such as DEBUG, INFO, WARN or ERROR.");
}

function webhookFormat(text: string): WebhookFormat {
  return WEBHOOK_FORMATS.find((format) => format === text.toLowerCase()) ?? refuse("Use slack, teams or discord.");
}

/** Judged by the path, because both services have had several host names. */
function formatOfWebhook(url: string): WebhookFormat {
  const { pathname } = new URL(url);
  if (/^\/api(\/v\d+)?\/webhooks\/\d{17,}\/[\w-]+\/?$/.test(pathname)) return "discord";
  return /\/workflows\/[^/]+\/triggers\/manual\/paths\/invoke\/?$/.test(pathname) ? "teams" : "slack";
}

function onOrOff(text: string): boolean {
  if (/^(on|true|1)$/i.test(text)) return true;
  return /^(off|false|0)$/i.test(text) ? false : refuse('Use "on" or "off".');
}

export function storageOptions(): Option[] {
  return [
    setting("--data-dir <folder>", "where the SQLite database is kept", String, "./.logtiller"),
    setting("--database-url <url>", "postgres://… or file:…, in place of SQLite in the data folder", String),
  ];
}

export function serverOptions(): Option[] {
  return [
    setting("--host <address>", "the address to listen on", String, "127.0.0.1"),
    setting("--port <number>", "the port to listen on; 0 takes a free one", port, String(DEFAULT_PORT)),
    ...storageOptions(),
    setting("--redis-url <url>", "redis://…, to share the work with other servers", String),
    setting("--base-path <path>", "serve everything under this path", basePath, "/"),
    setting("--public-url <url>", "the address that people open, when it is a proxy's", publicUrl),
    setting("--trust-proxy <addresses>", "believe X-Forwarded-* from these, such as loopback,10.0.0.0/8", proxies),
    setting("--forget-after <duration>", "how long a disconnected instance is remembered", duration, "1h"),
    setting("--capture-retention <duration>", 'how long captures are kept, or "forever"', retention, "30d"),
    setting("--capture-storage <size>", "the most that all captures may take together", size, "500MiB"),
    setting("--webhook-url <url>", "where to announce overrides: Slack, Teams, Discord or your own", String),
    setting("--webhook-format <format>", "slack, teams or discord, if the address does not show it", webhookFormat),
    setting("--oidc-issuer <url>", "the OpenID Connect provider, for single sign-on", String),
    setting(
      "--oidc-client-id <id>",
      "this console's client there; LOGTILLER_OIDC_CLIENT_SECRET has its secret",
      String,
    ),
    setting("--oidc-groups <rules>", 'the roles of groups, such as "sre=admin; payments=operator:prod/shop"', String),
    setting("--oidc-groups-claim <name>", "the claim that lists a user's groups", String, "groups"),
    setting("--oidc-scopes <scopes>", "the scopes to ask for, in place of profile, email and groups", String),
    setting("--self-agent <on|off>", "show this server in its own console", onOrOff, "on"),
    setting("--log-level <level>", "the level of the server's own log", level, "INFO"),
  ];
}

/** Pages and cookies are made for the base path, so a link to any other path would open a broken console. */
function publicUrlWithBasePath({ publicUrl, basePath }: ServerSettings): string | undefined {
  if (!publicUrl) return undefined;
  const { origin, pathname } = new URL(publicUrl);
  if (pathname === "/" || pathname === basePath) return origin + basePath;
  throw new Error(
    `--public-url has the path ${pathname}, so give --base-path ${pathname} too, and let the proxy keep it.`,
  );
}

/** Completes the parsed options with the settings that are variables only, since others can read a command line. */
export function readSettings(options: ServerSettings & OidcOptions, variables = process.env): ServerSettings {
  const adminToken = variables.LOGTILLER_ADMIN_TOKEN?.trim() || undefined;
  const agentToken = variables.LOGTILLER_AGENT_TOKEN?.trim() || undefined;
  if (adminToken && adminToken === agentToken) {
    throw new Error("LOGTILLER_ADMIN_TOKEN and LOGTILLER_AGENT_TOKEN must differ, or every application is an admin.");
  }
  if (options.redisUrl && !/^rediss?:\/\//.test(options.redisUrl)) {
    throw new Error("--redis-url must start with redis:// or rediss://.");
  }
  if (options.redisUrl && !/^postgres(ql)?:\/\//.test(options.databaseUrl ?? "")) {
    throw new Error("--redis-url needs --database-url postgres://…, since several servers must share one database.");
  }
  // Checked here, because the parser's own complaint would quote the address, which is a secret.
  if (
    options.webhookUrl &&
    !(URL.canParse(options.webhookUrl) && /^https?:\/\/[^/@]+(\/|$)/i.test(options.webhookUrl))
  ) {
    throw new Error("--webhook-url must start with https:// or http://, and have no user name or password.");
  }
  const webhookSecret = variables.LOGTILLER_WEBHOOK_SECRET?.trim() || undefined;
  if (webhookSecret?.startsWith("whsec_") && !/^whsec_[A-Za-z\d+/]{16,}={0,2}$/.test(webhookSecret)) {
    throw new Error("A LOGTILLER_WEBHOOK_SECRET that starts with whsec_ must go on with a key in base64.");
  }
  const oidc = readOidcSettings(options, variables.LOGTILLER_OIDC_CLIENT_SECRET?.trim() || undefined);
  const given = Object.entries(options).filter(([, value]) => value !== "");
  return {
    ...(Object.fromEntries(given) as ServerSettings),
    publicUrl: publicUrlWithBasePath(options),
    webhookFormat: options.webhookUrl ? options.webhookFormat || formatOfWebhook(options.webhookUrl) : undefined,
    webhookSecret,
    oidc,
    adminToken,
    agentToken,
  };
}

const MIN_TOKEN = { length: 16, distinctCharacters: 8 };

/** Such tokens are still accepted, since set-ups that work must keep working. */
export function weakTokenWarnings({ adminToken, agentToken }: ServerSettings): string[] {
  const isWeak = (token: string) =>
    token.length < MIN_TOKEN.length || new Set(token).size < MIN_TOKEN.distinctCharacters;
  const tokens = [
    { name: "LOGTILLER_ADMIN_TOKEN", token: adminToken, risk: "is an admin of everything" },
    { name: "LOGTILLER_AGENT_TOKEN", token: agentToken, risk: "can pose as any service" },
  ];
  return tokens
    .filter(({ token }) => token && isWeak(token))
    .map(
      ({ name, risk }) =>
        `INSECURE: ${name} is easy to guess, and whoever does ${risk}. Make one with "openssl rand -hex 32".`,
    );
}
