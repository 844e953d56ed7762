import type { IncomingHttpHeaders } from "node:http";
import type { Cluster } from "../cluster/cluster.ts";
import { HttpProblem } from "../errors/problem.ts";
import type { Jobs } from "../lib/jobs.ts";
import { Listeners } from "../lib/listeners.ts";
import type { ServerSettings } from "../settings/settings.ts";
import type { Database } from "../storage/database.ts";
import { Caller, toGrant, WITH_GRANTS } from "./caller.ts";
import { hashSecret, newSecret } from "./secrets.ts";
import { sessionSecret } from "./sessions.ts";

/** What an agent token lets an agent claim to be; `null` is anything. */
export interface AgentPass {
  readonly environment: string | null;
  readonly service: string | null;
}

const LAST_USED_PRECISION_MS = 5 * 60_000;
/** Open sockets are checked this often too, for sessions that run out and for changes made behind the server's back. */
const RECHECK_MS = 15_000;

/** Says who holds a token or a session cookie. Nothing is cached, so a revocation holds at once on every server. */
export class Credentials {
  readonly #db: Database;
  /** Tokens that are not stored, by hash. */
  readonly #unstored = new Map<string, Caller | AgentPass>();
  /** Shared by the many agents that connect at once with one token. */
  readonly #lookups = new Map<string, Promise<Caller | AgentPass | undefined>>();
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
    const recheck = () => {
      this.#lookups.clear();
      this.#rechecks.emit();
    };
    const topic = cluster.topic<null>("credentials.changed", recheck);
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

  async #lookUp(hash: string): Promise<Caller | AgentPass | undefined> {
    const token = await this.#db.token.findUnique({ where: { hash }, include: WITH_GRANTS });
    if (!token) return undefined;
    const { id, name, environment, service, lastUsedAt } = token;
    if (Date.now() - Number(lastUsedAt) > LAST_USED_PRECISION_MS) {
      await this.#db.token.updateMany({ where: { id }, data: { lastUsedAt: new Date() } });
    }
    if (token.kind === "agent") return { environment, service };
    return new Caller({ kind: "token", id, name, grants: token.grants.map(toGrant) });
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
   * The holder of the bearer token if there is one, else of the session cookie.
   * @throws HttpProblem 401, or 403 for an agent token.
   */
  async requireCaller(headers: IncomingHttpHeaders, token = bearerToken(headers)): Promise<Caller> {
    const holder = token === undefined ? await this.userOf(sessionSecret(headers)) : await this.holderOf(token);
    if (holder instanceof Caller) return holder;
    if (holder)
      throw new HttpProblem(403, "This is an agent token, which can only connect an agent. Use an API token.");
    if (token !== undefined) throw new HttpProblem(401, "The token is unknown or has been revoked.");
    throw new HttpProblem(401, 'Sign in, or send an API token as "Authorization: Bearer".');
  }
}

export function bearerToken(headers: IncomingHttpHeaders): string | undefined {
  return /^Bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1];
}
