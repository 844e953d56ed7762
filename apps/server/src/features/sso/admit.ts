import { newUsernameSchema, type SsoRefusal } from "@logtiller/shared/api/auth";
import { hashSecret } from "../../access/secrets.ts";
import type { NewSession } from "../../access/sessions.ts";
import type { Core } from "../../core.ts";
import { type GroupRule, grantsFor } from "../../settings/oidc-groups.ts";
import { signIn } from "../auth/sign-in.ts";
import { changeUsers, type UserStore } from "../users/stored.ts";
import type { Person } from "./provider.ts";

const ACTOR = "single sign-on";

/**
 * People can often choose their name at the provider, so a name that is already taken never signs in to that existing
 * account.
 */
async function freeName(users: UserStore, { name, subject }: Person): Promise<string> {
  const plain = name.toLowerCase().replace(/[\s\p{C}]+/gu, "-");
  const wanted = plain.slice(0, 80).replace(/\p{Cs}$/u, "");
  const isFree = newUsernameSchema.safeParse(wanted).success && !(await users.find({ name: wanted }));
  return isFree ? wanted : `${wanted}-${hashSecret(subject).slice(0, 8)}`;
}

/** Gives the person's user the grants of their groups, creating the user the first time, and signs them in. */
export function admit(core: Core, rules: readonly GroupRule[], person: Person, address: string | undefined) {
  const grants = grantsFor(person.groups, rules);
  return changeUsers(core, async (users): Promise<NewSession | SsoRefusal> => {
    const oidcSubject = person.subject;
    const known = await users.find({ oidcSubject });
    if (known?.disabled) return "disabled";
    if (!known && grants.length === 0) return "no-role";
    const user = known
      ? await users.change(known, { grants }, ACTOR)
      : await users.create({ name: await freeName(users, person), oidcSubject, grants }, ACTOR);
    return grants.length === 0 ? "no-role" : signIn(users, user, address);
  });
}
