import { newUsernameSchema, usernameSchema } from "@logtiller/shared/api/auth";
import { hashPassword } from "../../access/secrets.ts";
import { validate } from "../../errors/problem.ts";
import type { Database, Transaction } from "../../storage/database.ts";
import { changeUsers, FULL_ADMIN } from "./stored.ts";

const ACTOR = "logtiller reset-password";

export interface Recovery {
  /** May be left out when just one admin has a password. */
  readonly name?: string;
  readonly password: string;
  /** Makes the user an admin of everything, and creates them if need be. */
  readonly admin?: boolean;
}

async function adminNames(tx: Transaction): Promise<string[]> {
  const where = { oidcSubject: null, grants: { some: FULL_ADMIN } };
  return (await tx.user.findMany({ where, orderBy: { name: "asc" } })).map(({ name }) => name);
}

/** Sets a password and enables its user, with no check of rights but access to the database. Returns their name. */
export async function recoverUser(db: Database, { name: given, password, admin }: Recovery): Promise<string> {
  const passwordHash = await hashPassword(password);
  return changeUsers({ db }, async (users) => {
    const admins = await adminNames(users.tx);
    const choices = admins.length > 0 ? `The admins are: ${admins.join(", ")}.` : "No admin has a password.";
    const advice = `${choices} To create one, give a name and --admin.`;
    if (given === undefined && admins.length !== 1) throw new Error(`Name the user. ${advice}`);

    const name = validate(usernameSchema, given ?? admins[0], "user");
    const user = await users.find({ name });
    if (user?.singleSignOn) throw new Error(`${name} signs in through the identity provider. ${advice}`);
    if (user) {
      await users.change(user, { passwordHash, disabled: false, grants: admin ? [FULL_ADMIN] : undefined }, ACTOR);
    } else if (admin) {
      await users.create(
        { name: validate(newUsernameSchema, name, "user"), passwordHash, grants: [FULL_ADMIN] },
        ACTOR,
      );
    } else {
      throw new Error(`There is no user ${name}. ${advice}`);
    }
    return name;
  });
}
