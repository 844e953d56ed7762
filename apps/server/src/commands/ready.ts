import { Command } from "commander";
import { localUrl } from "../http/listen.ts";
import { type ServerSettings, serverOptions } from "../settings/settings.ts";

const TIMEOUT_MS = 4000;

async function ready(settings: ServerSettings): Promise<void> {
  const url = `${localUrl(settings)}/readyz`;
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => undefined);
  if (!response?.ok) throw new Error(`${url} ${response ? `answered ${response.status}` : "did not answer"}.`);
  console.log(await response.text());
}

/** A health check for containers, which have the server's variables but often no curl. */
export function readyCommand(): Command {
  const command = new Command("ready").description("Exit with 0 if the server on this machine is ready").action(ready);
  for (const option of serverOptions()) {
    if (["host", "port", "base-path"].includes(option.name())) command.addOption(option);
  }
  return command;
}
