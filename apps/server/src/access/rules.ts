import type { Role, Scope } from "@logtiller/shared/api/access";
import { HttpProblem } from "../errors/problem.ts";
import type { Caller } from "./caller.ts";

export interface RoleRule {
  readonly role: Role;
  /**
   * Where the role must hold:
   * - `service`: in the service that the request names.
   * - `environment`: in some part of the environment that it names. The handler leaves out the other services.
   * - `anywhere`: somewhere. The handler filters what it lists, and calls `caller.require` on what it changes.
   * - `server`: everywhere.
   */
  readonly in: "service" | "environment" | "anywhere" | "server";
  /** For monitoring: tokens are accepted from memory while the database is unavailable. */
  readonly evenInOutage?: boolean;
}

/** The access rules that require a caller, which is a user or an API token. */
export type CallerRule = "signed-in" | RoleRule;

/** `any-token` is `signed-in` with agent tokens let in too. */
export type AccessRule = "public" | "any-token" | CallerRule;

/** @throws HttpProblem 403 */
export function enforce(rule: CallerRule, caller: Caller, named: Scope): void {
  if (rule === "signed-in") return;
  const { role } = rule;
  if (rule.in === "server" || rule.in === "service") {
    caller.require(role, rule.in === "service" ? named : {});
    return;
  }
  const grants = caller.grantsOf(role);
  if (grants.length === 0) throw new HttpProblem(403, `This needs the ${role} role.`);
  if (rule.in === "environment" && !grants.some(({ environment }) => [null, named.environment].includes(environment))) {
    throw new HttpProblem(403, `This needs the ${role} role in ${named.environment}.`);
  }
}
