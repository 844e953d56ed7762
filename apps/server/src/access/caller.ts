import { allows, describeScope, type Grant, includesRole, type Role, type Scope } from "@logtiller/shared/api/access";
import type { Identity } from "@logtiller/shared/api/auth";
import { HttpProblem } from "../errors/problem.ts";

/** A stored grant, as the API shows it. */
export function toGrant(row: { role: string; environment: string | null; service: string | null }): Grant {
  return { role: row.role as Role, environment: row.environment, service: row.service };
}

export const WITH_GRANTS = { grants: { orderBy: { id: "asc" } } } as const;

/** A person or an API token, and what they may do. */
export class Caller {
  constructor(readonly identity: Identity) {}

  /** As the audit trail names them. */
  get name(): string {
    const { kind, name } = this.identity;
    return kind === "token" ? `${name} (token)` : name;
  }

  may(role: Role, scope: Scope): boolean {
    return allows(this.identity.grants, role, scope);
  }

  /** @throws HttpProblem 403 */
  require(role: Role, scope: Scope): void {
    if (!this.may(role, scope)) throw new HttpProblem(403, `This needs the ${role} role for ${describeScope(scope)}.`);
  }

  /**
   * Whether the caller is an admin of all these scopes. An empty list needs an admin of the whole server, since it can
   * be widened later.
   */
  administers(reach: readonly Scope[]): boolean {
    return reach.length === 0 ? this.may("admin", {}) : reach.every((scope) => this.may("admin", scope));
  }

  /** The grants that give at least this role. */
  grantsOf(role: Role): Grant[] {
    return this.identity.grants.filter((grant) => includesRole(grant.role, role));
  }

  /** A Prisma filter for the rows, with `environment` and `service` columns, in which the caller has this role. */
  where(role: Role): { environment?: { in: never[] }; OR?: { environment?: string; service?: string }[] } {
    const grants = this.grantsOf(role);
    // Prisma drops an empty OR, which should match nothing, and an empty filter in one, which should match everything.
    if (grants.length === 0) return { environment: { in: [] } };
    if (grants.some(({ environment, service }) => environment === null && service === null)) return {};
    return {
      OR: grants.map(({ environment, service }) => ({
        environment: environment ?? undefined,
        service: service ?? undefined,
      })),
    };
  }
}
