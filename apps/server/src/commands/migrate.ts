import { Command } from "commander";
import { type StorageSettings, storageOptions } from "../settings/settings.ts";

async function migrate(settings: StorageSettings): Promise<void> {
  const { openDatabase } = await import("../storage/database.ts");
  const { configureLogging } = await import("../lib/log.ts");
  configureLogging("WARN");
  await (await openDatabase(settings)).$disconnect();
  console.log("The database is up to date.");
}

export function migrateCommand(): Command {
  const command = new Command("migrate")
    .summary("Create or upgrade the database, and exit")
    .description("Create or upgrade the database. Only needed if the server's own role may not change the schema.")
    .action(migrate);
  for (const option of storageOptions()) command.addOption(option);
  return command;
}
