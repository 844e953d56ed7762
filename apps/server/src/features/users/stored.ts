import { randomUUID } from "node:crypto";
import { describeGrants, type Grant, type Scope } from "@logtiller/shared/api/access";
import type { User } from "@logtiller/shared/api/users";
import { toGrant, WITH_GRANTS } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import type { Grant as GrantRow, User as UserRow } from "../../generated/sqlite/client.ts";
import type { Transaction } from "../../storage/database.ts";
import { type Audit, type AuditRecord, audited, commonScope } from "../audit/record.ts";

export const FULL_ADMIN: Grant = { role: "admin", environment: null, service: null };

export function toUser(row: UserRow & { grants: GrantRow[] }): User {
  return {
    id: row.id,
    name: row.name,
    singleSignOn: row.oidcSubject !== null,
    disabled: row.disabled,
    grants: row.grants.map(toGrant),
    createdAt: row.createdAt.toISOString(),
    lastSignInAt: row.lastSignInAt?.toISOString() ?? null,
  };
}

export interface NewUser {
  readonly name: string;
  readonly grants: Grant[];
  readonly passwordHash?: string;
  readonly oidcSubject?: string;
}

export interface StoredChange {
  readonly grants?: Grant[];
  readonly passwordHash?: string;
  readonly disabled?: boolean;
}

/** Reads and changes users inside one transaction, and audits each change. It checks nobody's rights. */
export class UserStore {
  constructor(
    readonly tx: Transaction,
    readonly audit: Audit,
  ) {}

  async find(where: { id: string } | { name: string } | { oidcSubject: string }): Promise<User | undefined> {
    const row = await this.tx.user.findUnique({ where, include: WITH_GRANTS });
    return row ? toUser(row) : undefined;
  }

  async create({ grants, ...fields }: NewUser, actor: string): Promise<User> {
    // The set-up link must not come back to life if every user is later deleted.
    await this.tx.setupSecret.deleteMany();
    const data = { ...fields, id: randomUUID(), createdAt: new Date(), grants: { create: grants } };
    const user = toUser(await this.tx.user.create({ data, include: WITH_GRANTS }));
    const summary = `Created the user ${user.name}, ${describeGrants(grants)}`;
    await this.#record(grants, { actor, action: "user.created", summary, after: user });
    return user;
  }

  /** A change to the value that a user already has is neither written nor audited. */
  async change(user: User, { grants, passwordHash, disabled }: StoredChange, actor: string): Promise<User> {
    const { id, name } = user;
    const reach = [...user.grants, ...(grants ?? [])];
    const record = (entry: Omit<AuditRecord, "actor">) => this.#record(reach, { actor, ...entry });

    if (grants && JSON.stringify(grants) !== JSON.stringify(user.grants)) {
      await this.tx.user.update({ where: { id }, data: { grants: { deleteMany: {}, create: grants } } });
      await record({
        action: "user.grants-changed",
        summary: `${name} is now ${describeGrants(grants)}`,
        before: { grants: user.grants },
        after: { grants },
      });
    }
    if (passwordHash) {
      await this.tx.user.update({ where: { id }, data: { passwordHash } });
      await record({ action: "user.password-changed", summary: `Set a new password for ${name}` });
    }
    if (disabled !== undefined && disabled !== user.disabled) {
      await this.tx.user.update({ where: { id }, data: { disabled } });
      const summary = `${disabled ? "Disabled" : "Enabled"} the user ${name}`;
      await record({ action: disabled ? "user.disabled" : "user.enabled", summary });
    }
    if (passwordHash || disabled || grants?.length === 0) await this.tx.session.deleteMany({ where: { userId: id } });
    return { ...user, grants: grants ?? user.grants, disabled: disabled ?? user.disabled };
  }

  async delete(user: User, actor: string): Promise<void> {
    await this.tx.user.delete({ where: { id: user.id } });
    const summary = `Deleted the user ${user.name}`;
    await this.#record(user.grants, { actor, action: "user.deleted", summary, before: user });
  }

  #record(reach: Scope[], record: AuditRecord): Promise<void> {
    return this.audit({ ...record, ...commonScope(reach) });
  }
}

/**
 * Runs after every earlier change to users, on whichever server, so that what it reads stays true until it commits.
 * Then the open sockets are checked.
 */
export async function changeUsers<Result>(
  core: Pick<Core, "db"> & Partial<Pick<Core, "consoles" | "credentials">>,
  change: (users: UserStore) => Promise<Result>,
): Promise<Result> {
  const result = await audited(core, async (tx, audit) => {
    const taken = { takenAt: new Date() };
    await tx.lock.upsert({ where: { name: "users" }, create: { name: "users", ...taken }, update: taken });
    return change(new UserStore(tx, audit));
  });
  core.credentials?.changed();
  return result;
}
