import type { User } from "@logtiller/shared/api/users";
import { type Caller, WITH_GRANTS } from "../../access/caller.ts";
import { hashPassword } from "../../access/secrets.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import { changeUsers, FULL_ADMIN, toUser, type UserStore } from "./stored.ts";

const tag = "Users";
const access = { role: "admin", in: "anywhere" } as const;

export const userRoutes: Feature = (context) => {
  const adminsWhoCanSignIn = {
    disabled: false,
    grants: { some: FULL_ADMIN },
    ...(context.settings.oidc ? {} : { oidcSubject: null }),
  };

  /** Undoes the change if it leaves nobody to administer the whole server. */
  function changeUser<Result>(id: string, caller: Caller, change: (users: UserStore, user: User) => Promise<Result>) {
    return changeUsers(context, async (users) => {
      const user = await users.find({ id });
      if (!user || !caller.administers(user.grants)) throw new HttpProblem(404, "There is no such user.");
      const countAdmins = () => users.tx.user.count({ where: adminsWhoCanSignIn });
      const adminsBefore = await countAdmins();
      const result = await change(users, user);
      if (adminsBefore > 0 && (await countAdmins()) === 0) {
        throw new HttpProblem(409, `${user.name} is the last admin of everything. Make another one first.`);
      }
      return result;
    });
  }

  return [
    route({
      ...endpoint("GET /users"),
      summary: "List the users that the caller manages",
      description: "An admin manages a user when they are an admin wherever that user has a role.",
      tag,
      access,
      async handle({ caller }) {
        const rows = await context.db.user.findMany({ include: WITH_GRANTS, orderBy: { name: "asc" } });
        return { users: rows.map(toUser).filter(({ grants }) => caller.administers(grants)) };
      },
    }),
    route({
      ...endpoint("POST /users"),
      summary: "Create a user who signs in with a password",
      tag,
      access,
      status: 201,
      async handle({ body: { name, password, grants }, caller }) {
        for (const grant of grants) caller.require("admin", grant);
        const passwordHash = await hashPassword(password);
        return changeUsers(context, async (users) => {
          if (await users.find({ name })) throw new HttpProblem(409, `There is already a user ${name}.`);
          return users.create({ name, passwordHash, grants }, caller.name);
        });
      },
    }),
    route({
      ...endpoint("PATCH /users/:id"),
      summary: "Change a user's grants or password, or disable them",
      description: "It holds at once, on open sockets too. The last admin of everything cannot be demoted or disabled.",
      tag,
      access,
      async handle({ params: { id }, body: { grants, password, disabled }, caller }) {
        for (const grant of grants ?? []) caller.require("admin", grant);
        if (password && id === caller.identity.id) {
          throw new HttpProblem(409, "Changing your own password takes the current one: use PUT /session/password.");
        }
        const passwordHash = password && (await hashPassword(password));
        return changeUser(id, caller, (users, user) => {
          if (user.singleSignOn && (grants || password)) {
            throw new HttpProblem(409, `${user.name}'s password and groups are kept by the identity provider.`);
          }
          return users.change(user, { grants, passwordHash, disabled }, caller.name);
        });
      },
    }),
    route({
      ...endpoint("DELETE /users/:id"),
      summary: "Delete a user",
      description: "Their audit entries, overrides and the tokens that they made stay.",
      tag,
      access,
      handle: ({ params, caller }) => changeUser(params.id, caller, (users, user) => users.delete(user, caller.name)),
    }),
  ];
};
