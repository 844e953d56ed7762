import { Command } from "commander";

/** `logtiller check FILE`: exits 0, with or without warnings, or 1 if the file cannot be used. */
export function checkCommand(): Command {
  return new Command("check")
    .description("show what a configuration file sets up, and its mistakes, without opening anything that it names")
    .argument("<file>", "log4net XML (alone, or in an App.config or Web.config) or JSON")
    .option("--json", "print loggers, appenders and warnings as JSON")
    .action(async (file: string, { json = false }: { json?: boolean }) => {
      const { runCheck } = await import("../features/check/run.ts");
      process.exitCode = runCheck(file, json);
    });
}
