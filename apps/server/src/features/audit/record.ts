import type { Scope } from "@logtiller/shared/api/access";
import type { Core } from "../../core.ts";
import { logger } from "../../lib/log.ts";
import type { Transaction } from "../../storage/database.ts";

const log = logger("audit");

/** The actor of what the server does by itself. */
export const SYSTEM = "system";

export interface AuditRecord extends Scope {
  /** `caller.name`, or `SYSTEM`. */
  readonly actor: string;
  /** A noun and what happened to it: "token.revoked". */
  readonly action: string;
  readonly summary: string;
  /** Neither may hold a secret. */
  readonly before?: unknown;
  readonly after?: unknown;
  readonly reason?: string | null;
}

export type Audit = (record: AuditRecord) => Promise<void>;

const ABOUT_ACCESS = /^(user|token|session)\./;

/** The narrowest scope that holds all of these, so that an entry is shown only to those who administer them all. */
export function commonScope(scopes: readonly Scope[]): Scope {
  const shared = (key: keyof Scope) =>
    new Set(scopes.map((scope) => scope[key])).size === 1 ? scopes[0]?.[key] : null;
  return { environment: shared("environment"), service: shared("service") };
}

function json(value: unknown): string | null {
  return value === undefined || value === null ? null : JSON.stringify(value);
}

/** Runs a change in one transaction with its audit entries, and tells the consoles about them after the commit. */
export async function audited<Result>(
  { db, consoles }: Pick<Core, "db"> & Partial<Pick<Core, "consoles">>,
  change: (tx: Transaction, audit: Audit) => Promise<Result>,
): Promise<Result> {
  const records: AuditRecord[] = [];
  const result = await db.$transaction((tx) =>
    change(tx, async ({ actor, action, environment, service, summary, before, after, reason }) => {
      const adminOnly = ABOUT_ACCESS.test(action);
      const searchText = [summary, reason, actor].join("\n").toLowerCase();
      const entry = { actor, action, environment, service, summary, reason, adminOnly, searchText };
      await tx.auditEntry.createMany({
        data: { ...entry, time: new Date(), before: json(before), after: json(after) },
      });
      records.push(entry);
    }),
  );
  for (const { environment, service, actor, action, summary } of records) {
    log.debug(summary, { actor, action, environment, service });
    consoles?.notify({ topic: "audit", environment: environment ?? undefined, service: service ?? undefined });
  }
  return result;
}
