import type { ApplicationSettings, Task } from "./contenders/application.ts";
import type { Scope } from "./processes.ts";
import { type BenchServer, startServer } from "./server.ts";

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

/** A server and an application with console-only DEBUG on. The budget is counted as always, but is out of reach. */
export async function startDebugging(scope: Scope, settings: Omit<ApplicationSettings, "connection"> = {}) {
  const server = await startServer(scope);
  const application = await startApplication(scope, server, settings);
  await server.api(`${server.service}/overrides`, {
    logger: "shop.payments",
    level: "DEBUG",
    consoleOnly: true,
    budget: { events: 1e9, perSecond: 1e9 },
    ttl: "1h",
  });
  return { server, application };
}
