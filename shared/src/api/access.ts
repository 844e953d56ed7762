import { z } from "zod";

/** Weakest first; each includes those before it. */
export const ROLES = ["viewer", "operator", "admin"] as const;
export const roleSchema = z.enum(ROLES);
export type Role = z.infer<typeof roleSchema>;

/** An environment's, service's, user's or token's name. */
export const nameSchema = z
  .string()
  .min(1)
  .max(100)
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), "Use no control characters");

/** A role, and where it holds. `null` stands for every environment, or every service. */
export const grantSchema = z.strictObject({
  role: roleSchema,
  environment: nameSchema.nullable().default(null),
  service: nameSchema.nullable().default(null),
});
export type Grant = z.infer<typeof grantSchema>;

export const grantListSchema = z.array(grantSchema).min(1, "Give at least one role").max(100);

/** A service; a whole environment when `service` is left out; the whole server when both are. */
export interface Scope {
  readonly environment?: string | null;
  readonly service?: string | null;
}

/** The strongest role that holds in all of `scope`. */
export function roleIn(grants: readonly Grant[], scope: Scope): Role | undefined {
  const covering = grants.filter(
    ({ environment, service }) =>
      (environment === null || environment === scope.environment) && (service === null || service === scope.service),
  );
  return ROLES.findLast((role) => covering.some((grant) => grant.role === role));
}

export function includesRole(held: Role | undefined, needed: Role): boolean {
  return held !== undefined && ROLES.indexOf(held) >= ROLES.indexOf(needed);
}

export function allows(grants: readonly Grant[], role: Role, scope: Scope): boolean {
  return includesRole(roleIn(grants, scope), role);
}

export function describeScope({ environment, service }: Scope): string {
  if (service) return `${environment ?? "*"}/${service}`;
  return environment ? `all of ${environment}` : "every environment";
}

/** Such as "operator for prod/shop and viewer for every environment". */
export function describeGrants(grants: readonly Grant[]): string {
  return grants.map((grant) => `${grant.role} for ${describeScope(grant)}`).join(" and ") || "without a role";
}
