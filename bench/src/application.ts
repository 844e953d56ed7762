import type { ApplicationSettings, Task } from "./contenders/application.ts";
import type { Scope } from "./processes.ts";
import type { BenchServer } from "./server.ts";

export type Application = <Answer>(task: Task) => Promise<Answer>;

export async function startApplication(
  scope: Scope,
  { connection }: BenchServer,
  settings: Omit<ApplicationSettings, "connection"> = {},
): Promise<Application> {
  const program = scope.start("application", { connection, ...settings });
  await program.next();
  return (task) => program.ask(task);
}

/** The budget is counted as always, but is out of a benchmark's reach. */
export function turnOnConsoleOnlyDebug(server: BenchServer): Promise<unknown> {
  const budget = { events: 1e9, perSecond: 1e9 };
  return server.api(`${server.service}/overrides`, {
    logger: "shop.payments",
    level: "DEBUG",
    consoleOnly: true,
    budget,
    ttl: "1h",
  });
}
