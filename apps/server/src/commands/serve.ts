import { Command } from "commander";
import { readSettings, type ServerSettings, serverOptions } from "../settings/settings.ts";
import { startExample } from "./example.ts";

async function serve(options: ServerSettings & { example?: boolean }): Promise<void> {
  const settings = readSettings(options);
  // Loaded here, so that the other commands start quickly.
  const { startServer } = await import("../server.ts");
  const server = await startServer(settings);
  if (options.example) startExample(server.url, server.issueAgentToken());

  let stopping = false;
  const stop = async () => {
    if (stopping) return;
    stopping = true;
    await server.stop();
    process.exit(0);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);

  console.log(
    server.setupLink
      ? `Logtiller is running. Open this link to create the first admin:\n\n  ${server.setupLink}\n`
      : `Logtiller is running:\n\n  ${server.link}\n`,
  );
}

export function serveCommand(): Command {
  const command = new Command("serve").description("Run the server and the web console").action(serve);
  for (const option of serverOptions()) command.addOption(option);
  command.option("--example", "also run an example shop: five processes to try the console on");
  return command.addHelpText(
    "after",
    "\nFor unattended set-up, LOGTILLER_ADMIN_TOKEN and LOGTILLER_AGENT_TOKEN name tokens that the server accepts.",
  );
}
