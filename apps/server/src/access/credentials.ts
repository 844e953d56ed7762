import type { IncomingHttpHeaders } from "node:http";
import type { Cluster } from "../cluster/cluster.ts";
import { HttpProblem } from "../errors/problem.ts";
import type { Grant as GrantRow, Token as TokenRow } from "../generated/sqlite/client.ts";
import { within } from "../lib/deadline.ts";
import type { Jobs } from "../lib/jobs.ts";
import { Listeners } from "../lib/listeners.ts";
import type { ServerSettings } from "../settings/settings.ts";
import type { Database } from "../storage/database.ts";
import { databaseOutage } from "../storage/outage.ts";
import { Caller, toGrant, WITH_GRANTS } from "./caller.ts";
import { hashSecret, newSecret } from "./secrets.ts";
import { sessionSecret } from "./sessions.ts";

/** What an agent token lets an agent claim to be; `null` is anything. */
export interface AgentPass {
  readonly environment: string | null;
  readonly service: string | null;
}

type StoredToken = TokenRow & { grants: GrantRow[] };

const LAST_USED_PRECISION_MS = 5 * 60_000;
/** Open sockets are checked this often too, for what expires and for changes made behind the server's back. */
const RECHECK_MS = 15_000;
/** Prometheus gives a whole scrape ten seconds by default. */
const MONITOR_LOOKUP_MS = 2000;
/** How every stored token begins. */
const OWN_TOKEN = /^lt_(api|agent)_/;

const hasExpired = ({ expiresAt }: TokenRow) => expiresAt !== null && expiresAt <= new Date();

function holderOfStored(token: StoredToken | null | undefined): Caller | AgentPass | undefined {
  if (!token || hasExpired(token)) return undefined;
  const { id, name, environment, service } = token;
  if (token.kind === "agent") return { environment, service };
  return new Caller({ kind: "token", id, name, grants: token.grants.map(toGrant) });
}

/** Says who holds a token or a session cookie. It asks the database, so a revocation holds at once on every server. */
export class Credentials {
  readonly #db: Database;
  /** Tokens that are not stored, by hash. */
  readonly #unstored = new Map<string, Caller | AgentPass>();
  /** Look-ups under way, so that many agents connecting at once with one token share one query. */
  readonly #lookups = new Map<string, Promise<Caller | AgentPass | undefined>>();
  /** The ids of the tokens whose use is being written. */
  readonly #recording = new Set<string>();
  /** The API tokens with a role in everything, by hash, as they were when the database last answered. */
  #monitors = new Map<string, StoredToken>();
  readonly #rechecks = new Listeners<[]>();

  /** Call after committing a change to tokens, sessions or grants: every server then checks its open sockets. */
  readonly changed: () => void;
  readonly onRecheck = this.#rechecks.add;

  constructor(db: Database, cluster: Cluster, jobs: Jobs, { adminToken, agentToken }: ServerSettings) {
    this.#db = db;
    if (agentToken) this.#unstored.set(hashSecret(agentToken), { environment: null, service: null });
    if (adminToken) {
      const name = "LOGTILLER_ADMIN_TOKEN";
      const grants = [{ role: "admin", environment: null, service: null } as const];
      this.#unstored.set(hashSecret(adminToken), new Caller({ kind: "token", id: name, name, grants }));
    }
    const rememberMonitors = jobs.every(RECHECK_MS, "remember the tokens for metrics", async () => {
      const where = { grants: { some: { environment: null, service: null } } };
      const tokens = await db.token.findMany({ where, include: WITH_GRANTS });
      this.#monitors = new Map(tokens.map((token) => [token.hash, token]));
    });
    rememberMonitors.runSoon();
    const recheck = () => {
      this.#lookups.clear();
      this.#rechecks.emit();
    };
    const topic = cluster.topic<null>("credentials.changed", () => {
      rememberMonitors.runSoon();
      recheck();
    });
    this.changed = () => topic.publish(null);
    jobs.every(RECHECK_MS, "check open sockets", recheck);
  }

  /** An agent token that only this process accepts, for as long as it runs. */
  issueAgentToken(pass: AgentPass = { environment: null, service: null }): string {
    const token = newSecret("lt_agent_");
    this.#unstored.set(hashSecret(token), pass);
    return token;
  }

  async holderOf(token: string): Promise<Caller | AgentPass | undefined> {
    const hash = hashSecret(token);
    const known = this.#unstored.get(hash) ?? this.#lookups.get(hash);
    if (known) return known;
    const lookup = this.#lookUp(hash).finally(() => this.#lookups.delete(hash));
    this.#lookups.set(hash, lookup);
    return lookup;
  }

  /** The sentence for a token that has no holder. */
  async whyRefused(token: string): Promise<string> {
    const stored = await this.#db.token.findUnique({ where: { hash: hashSecret(token) } });
    return stored?.expiresAt
      ? `The token expired at ${stored.expiresAt.toISOString()}.`
      : "The token is unknown or has been revoked.";
  }

  async #lookUp(hash: string): Promise<Caller | AgentPass | undefined> {
    const token = await this.#db.token.findUnique({ where: { hash }, include: WITH_GRANTS });
    const holder = holderOfStored(token);
    if (token && holder) void this.#recordUse(token);
    return holder;
  }

  /** Nobody waits for this, so that tokens work while the database takes no writes. The health check reports that. */
  async #recordUse({ id, lastUsedAt }: TokenRow): Promise<void> {
    if (Date.now() - Number(lastUsedAt) <= LAST_USED_PRECISION_MS || this.#recording.has(id)) return;
    this.#recording.add(id);
    await this.#db.token.updateMany({ where: { id }, data: { lastUsedAt: new Date() } }).catch(() => {});
    this.#recording.delete(id);
  }

  async userOf(secret: string | undefined): Promise<Caller | undefined> {
    if (!secret) return undefined;
    const user = await this.#db.user.findFirst({
      where: { disabled: false, sessions: { some: { hash: hashSecret(secret), expiresAt: { gt: new Date() } } } },
      include: WITH_GRANTS,
    });
    if (!user) return undefined;
    const { id, name, grants, oidcSubject } = user;
    return new Caller({ kind: "user", id, name, grants: grants.map(toGrant), singleSignOn: oidcSubject !== null });
  }

  /**
   * The holder of the token, or else of the session cookie. An authenticating proxy adds a bearer token of its own, which
   * leaves the cookie to count. A revoked token of ours does not.
   * @throws HttpProblem 401, or 403 for an agent token.
   */
  async requireCaller(headers: IncomingHttpHeaders, token = bearerToken(headers)): Promise<Caller> {
    let holder = token === undefined ? undefined : await this.holderOf(token);
    if (!OWN_TOKEN.test(token ?? "")) holder ??= await this.userOf(sessionSecret(headers));
    if (holder instanceof Caller) return holder;
    if (holder)
      throw new HttpProblem(403, "This is an agent token, which can only connect an agent. Use an API token.");
    if (token !== undefined) throw new HttpProblem(401, await this.whyRefused(token));
    throw new HttpProblem(401, 'Sign in, or send an API token as "Authorization: Bearer".');
  }

  /** As `requireCaller`, but while the database is unavailable, a token that could read the metrics before still can. */
  async requireMonitor(headers: IncomingHttpHeaders): Promise<Caller> {
    const current = this.requireCaller(headers);
    const remembered = holderOfStored(this.#monitors.get(hashSecret(bearerToken(headers) ?? "")));
    if (!(remembered instanceof Caller)) return current;
    const answered = current.catch((error) => (databaseOutage(error) ? undefined : Promise.reject(error)));
    return (await within(MONITOR_LOOKUP_MS, answered)) ?? remembered;
  }
}

export function bearerToken(headers: IncomingHttpHeaders): string | undefined {
  return /^Bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1];
}
