import { z } from "zod";
import { grantListSchema, grantSchema } from "./access.ts";
import { newUsernameSchema, passwordSchema } from "./auth.ts";

export const userSchema = z.object({
  id: z.string(),
  name: z.string(),
  /** Such a user has no password, and gets their grants from their groups at each sign-in. */
  singleSignOn: z.boolean(),
  disabled: z.boolean(),
  grants: z.array(grantSchema),
  createdAt: z.iso.datetime(),
  lastSignInAt: z.iso.datetime().nullable(),
});
export type User = z.infer<typeof userSchema>;

/** `GET /users`: those whose every grant lies where the caller is an admin, by name. */
export const userListSchema = z.object({ users: z.array(userSchema) });

/** `POST /users` */
export const userRequestSchema = z.strictObject({
  name: newUsernameSchema,
  password: passwordSchema,
  grants: grantListSchema,
});
export type UserRequest = z.infer<typeof userRequestSchema>;

/** `PATCH /users/:id`. A new password, or disabling, signs the user out everywhere. */
export const userChangeSchema = z
  .strictObject({ grants: grantListSchema, password: passwordSchema, disabled: z.boolean() })
  .partial();
export type UserChange = z.infer<typeof userChangeSchema>;
