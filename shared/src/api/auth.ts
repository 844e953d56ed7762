import { z } from "zod";
import { MIN_PASSWORD_LENGTH } from "../limits.ts";
import { grantSchema, nameSchema } from "./access.ts";

export const passwordSchema = z
  .string()
  .min(MIN_PASSWORD_LENGTH, `Use at least ${MIN_PASSWORD_LENGTH} characters`)
  .max(1000);

/** Letter case and surrounding spaces do not matter. */
export const usernameSchema = z.string().trim().toLowerCase().pipe(nameSchema);

/** The audit trail's other actors, such as "deploy (token)", have a space in their name, or are "system". */
export const newUsernameSchema = usernameSchema
  .refine((name) => !/[\s\p{C}]/u.test(name), "Use no spaces or invisible characters")
  .refine((name) => name !== "system", "That name is the server's own");

/** The caller: a person, or an API token. */
export const identitySchema = z.object({
  kind: z.enum(["user", "token"]),
  id: z.string(),
  name: z.string(),
  grants: z.array(grantSchema),
  /** Set for a user who has no password here. */
  singleSignOn: z.boolean().optional(),
});
export type Identity = z.infer<typeof identitySchema>;

/** `GET /session`, which anybody may ask, and the answer to setting up and signing in. `DELETE /session` signs out. */
export const sessionSchema = z.object({
  /** `null` when not signed in. */
  user: identitySchema.nullable(),
  /** There is no user yet: the link that the server printed, `<url>/setup#secret=…`, makes the first admin. */
  setupNeeded: z.boolean(),
  ssoAvailable: z.boolean(),
});
export type SessionInfo = z.infer<typeof sessionSchema>;

/** `POST /session`: 200 and the session cookie, 401, or 429 after too many failures. */
export const signInSchema = z.strictObject({ username: usernameSchema, password: z.string().min(1).max(1000) });
export type SignIn = z.infer<typeof signInSchema>;

/** `POST /setup`: 201 and the session cookie, 403 for a wrong secret, or 409 once there is a user. */
export const setupSchema = z.strictObject({
  secret: z.string().min(1).max(200),
  username: newUsernameSchema,
  password: passwordSchema,
});
export type Setup = z.infer<typeof setupSchema>;

/** `PUT /session/password`: ends all the user's sessions, and answers with a new one. */
export const passwordChangeSchema = z.strictObject({
  currentPassword: signInSchema.shape.password,
  newPassword: passwordSchema,
});

/** Why a single sign-on ended without a session. The browser comes back to the console with `#sso=` and one of these. */
export type SsoRefusal =
  "no-role" | "unverified" | "too-many-groups" | "disabled" | "denied" | "expired" | "unavailable" | "failed";
