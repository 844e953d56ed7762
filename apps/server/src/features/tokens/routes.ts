import { randomUUID } from "node:crypto";
import type { Scope } from "@logtiller/shared/api/access";
import type { Token } from "@logtiller/shared/api/tokens";
import { parseDuration } from "@logtiller/shared/duration";
import { toGrant, WITH_GRANTS } from "../../access/caller.ts";
import { hashSecret, newSecret } from "../../access/secrets.ts";
import { HttpProblem } from "../../errors/problem.ts";
import type { Grant as GrantRow, Token as TokenRow } from "../../generated/sqlite/client.ts";
import { endpoint, route } from "../../http/route.ts";
import { audited, commonScope } from "../audit/record.ts";
import type { Feature } from "../feature.ts";

const tag = "Tokens";
const access = { role: "admin", in: "anywhere" } as const;
const include = WITH_GRANTS;

function present(row: TokenRow & { grants: GrantRow[] }): Token {
  const { id, name, hint, environment, service, createdBy } = row;
  return {
    id,
    kind: row.kind as Token["kind"],
    name,
    hint,
    grants: row.grants.map(toGrant),
    environment,
    service,
    createdBy,
    createdAt: row.createdAt.toISOString(),
    lastUsedAt: row.lastUsedAt?.toISOString() ?? null,
    expiresAt: row.expiresAt?.toISOString() ?? null,
  };
}

function reachOf(token: Scope & { kind: string; grants?: Scope[] }): Scope[] {
  return token.kind === "agent" ? [token] : (token.grants ?? []);
}

function describe({ kind, name }: Token): string {
  return `the ${kind === "api" ? "API" : "agent"} token "${name}"`;
}

export const tokenRoutes: Feature = (context) => [
  route({
    ...endpoint("GET /tokens"),
    summary: "List the tokens that the caller manages",
    tag,
    access,
    async handle({ caller }) {
      const rows = await context.db.token.findMany({ include, orderBy: { createdAt: "desc" } });
      return { tokens: rows.map(present).filter((token) => caller.administers(reachOf(token))) };
    },
  }),
  route({
    ...endpoint("POST /tokens"),
    summary: "Create an API token or an agent token",
    description: "The answer has the secret, which is stored only as a hash and never shown again.",
    tag,
    access,
    status: 201,
    async handle({ body: { ttl = "never", ...body }, caller }) {
      for (const scope of reachOf(body)) caller.require("admin", scope);
      const prefix = `lt_${body.kind}_`;
      const secret = newSecret(prefix);
      const [createdAt, ttlMs] = [new Date(), parseDuration(ttl)];
      const data = {
        ...body,
        id: randomUUID(),
        hash: hashSecret(secret),
        hint: secret.slice(0, prefix.length + 4),
        createdBy: caller.name,
        createdAt,
        expiresAt: ttlMs ? new Date(createdAt.getTime() + ttlMs) : null,
        grants: { create: body.kind === "api" ? body.grants : [] },
      };
      const created = await audited(context, async (tx, audit) => {
        const token = present(await tx.token.create({ data, include }));
        const summary = `Created ${describe(token)}`;
        await audit({
          ...commonScope(reachOf(token)),
          actor: caller.name,
          action: "token.created",
          summary,
          after: token,
        });
        return { ...token, token: secret };
      });
      context.credentials.changed();
      return created;
    },
  }),
  route({
    ...endpoint("DELETE /tokens/:id"),
    summary: "Revoke a token, and close the sockets that use it",
    tag,
    access,
    async handle({ params: { id }, caller }) {
      await audited(context, async (tx, audit) => {
        const row = await tx.token.findUnique({ where: { id }, include });
        const token = row && present(row);
        if (
          !token ||
          !caller.administers(reachOf(token)) ||
          (await tx.token.deleteMany({ where: { id } })).count === 0
        ) {
          throw new HttpProblem(404, "There is no such token.");
        }
        const summary = `Revoked ${describe(token)}`;
        await audit({
          ...commonScope(reachOf(token)),
          actor: caller.name,
          action: "token.revoked",
          summary,
          before: token,
        });
      });
      context.credentials.changed();
    },
  }),
];
