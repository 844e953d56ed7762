import { randomBytes } from "node:crypto";
import { text } from "node:stream/consumers";
import { Command } from "commander";
import { type StorageSettings, storageOptions } from "../settings/settings.ts";

interface Options extends StorageSettings {
  readonly admin?: boolean;
  readonly passwordStdin?: boolean;
}

async function readPassword(): Promise<string> {
  const { passwordSchema } = await import("@logtiller/shared/api/auth");
  const { data, error } = passwordSchema.safeParse((await text(process.stdin)).replace(/\r?\n$/, ""));
  if (error) throw new Error(`The password on standard input will not do: ${error.issues[0]?.message}.`);
  return data;
}

async function resetPassword(name: string | undefined, options: Options): Promise<void> {
  const password = options.passwordStdin ? await readPassword() : randomBytes(15).toString("base64url");
  const { openExistingDatabase } = await import("../storage/database.ts");
  const { recoverUser } = await import("../features/users/recover.ts");
  const { configureLogging } = await import("../lib/log.ts");
  configureLogging("WARN");
  const db = await openExistingDatabase(options);
  const recovered = await recoverUser(db, { name, password, admin: options.admin }).finally(() => db.$disconnect());
  console.log(
    options.passwordStdin
      ? `${recovered} can sign in with the new password.`
      : `${recovered} can sign in with this password, and should then change it:\n\n  ${password}\n`,
  );
}

export function resetPasswordCommand(): Command {
  const command = new Command("reset-password")
    .summary("Recover a lost password, on the server's machine")
    .description("Give a user a new password, enable them and end their sessions. The server may be running.")
    .argument("[user]", "needed unless just one admin has a password")
    .option("--admin", "make the user an admin of everything, creating them if need be")
    .option("--password-stdin", "read the password from standard input, in place of making one up")
    .action(resetPassword);
  for (const option of storageOptions()) command.addOption(option);
  return command;
}
