import type { Grant, Role } from "@logtiller/shared/api/access";

export interface GroupRule {
  readonly group: string;
  readonly grant: Grant;
}

/** A group's name may hold commas and equals signs, as LDAP's do, so the last `=` before a role ends it. */
const RULE = /^(.+?)\s*=\s*(viewer|operator|admin)\s*(?::\s*([^\s/,=][^/,=]*?)\s*(?:\/\s*([^,=]+))?)?$/i;
const RULE_INSIDE_GROUP = /=\s*(viewer|operator|admin)\s*(:[^,]*)?,(?!\s*(cn|ou|dc|o)=)/i;

const nameOrAll = (name: string | undefined) => (name === undefined || name === "*" ? null : name);

/**
 * Reads rules such as `sre=admin; payments=operator:prod/shop; developers=viewer:staging`.
 * @throws Error that quotes the rule at fault.
 */
export function parseGroupRules(text: string): GroupRule[] {
  const rules = text.split(/[;\n]/).map((rule) => rule.trim());
  return rules.filter(Boolean).map((rule) => {
    const [, group, role, environment, service] = RULE.exec(rule) ?? [];
    if (!group || !role || RULE_INSIDE_GROUP.test(group)) {
      const form = "GROUP=ROLE, GROUP=ROLE:ENVIRONMENT or GROUP=ROLE:ENVIRONMENT/SERVICE, with semicolons between";
      throw new Error(`--oidc-groups cannot read "${rule}". Write ${form}. A role is viewer, operator or admin.`);
    }
    return {
      group,
      grant: { role: role.toLowerCase() as Role, environment: nameOrAll(environment), service: nameOrAll(service) },
    };
  });
}

/** The claim of that very name, such as `https://example.com/groups`, or else a path such as `realm_access.roles`. */
export function groupsIn(claims: Record<string, unknown>, claim: string): string[] | undefined {
  const value = claims[claim] ?? claim.split(".").reduce<unknown>((part, key) => Object(part)[key], claims);
  if (value === undefined || value === null) return undefined;
  return [value].flat().filter((group) => typeof group === "string");
}

export function grantsFor(groups: readonly string[], rules: readonly GroupRule[]): Grant[] {
  const grants = rules.filter(({ group }) => groups.includes(group)).map(({ grant }) => grant);
  return [...new Map(grants.map((grant) => [JSON.stringify(grant), grant])).values()];
}
