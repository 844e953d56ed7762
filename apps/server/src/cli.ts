#!/usr/bin/env node
import { Command } from "commander";
import { checkCommand } from "./commands/check.ts";
import { addClientCommands } from "./commands/client/commands.ts";
import { migrateCommand } from "./commands/migrate.ts";
import { readyCommand } from "./commands/ready.ts";
import { resetPasswordCommand } from "./commands/reset-password.ts";
import { serveCommand } from "./commands/serve.ts";
import { VERSION } from "./installation.ts";

const program = new Command("logtiller")
  .description("Live log management: turn on DEBUG in production, safely.")
  .version(VERSION)
  .showHelpAfterError("(add --help for usage)");

program.addCommand(serveCommand());
program.addCommand(readyCommand());
program.addCommand(checkCommand());
program.addCommand(migrateCommand());
program.addCommand(resetPasswordCommand());
addClientCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`logtiller: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
