import { useState } from "react";
import { basePath } from "../../../lib/page.ts";
import { CodeBlock } from "../../../ui/code.tsx";
import { Segmented } from "../../../ui/toggles.tsx";

const json = (value: object) => JSON.stringify(value, null, 2);

interface Client {
  label: string;
  where: string;
  lines(url: string, headers: { Authorization: string }): string;
}

const CLIENTS = {
  claude: {
    label: "Claude Code",
    where: "Run this in a terminal.",
    lines: (url, { Authorization }) =>
      `claude mcp add --transport http logtiller "${url}" --header "Authorization: ${Authorization}"`,
  },
  cursor: {
    label: "Cursor",
    where: "Add this to ~/.cursor/mcp.json.",
    lines: (url, headers) => json({ mcpServers: { logtiller: { url, headers } } }),
  },
  vscode: {
    label: "VS Code",
    where: "Run “MCP: Open User Configuration”, and add this.",
    lines: (url, headers) => json({ servers: { logtiller: { type: "http", url, headers } } }),
  },
  codex: {
    label: "Codex",
    where: "Add this to ~/.codex/config.toml.",
    lines: (url, { Authorization }) =>
      `[mcp_servers.logtiller]\nurl = "${url}"\nhttp_headers = { Authorization = "${Authorization}" }`,
  },
} satisfies Record<string, Client>;

type ClientName = keyof typeof CLIENTS;
const OPTIONS = Object.entries(CLIENTS).map(([value, { label }]) => ({ value: value as ClientName, label }));

/** What to paste into a coding agent, so that it uses this server. */
export function McpSetup({ token = "YOUR_API_TOKEN" }: { token?: string }) {
  const [name, setName] = useState<ClientName>("claude");
  const { label, where, lines } = CLIENTS[name];
  const url = new URL(`${basePath}mcp`, window.location.origin).href;
  return (
    <div className="flex min-w-0 flex-col gap-2">
      <p className="text-muted text-xs">
        With a viewer's API token, a coding agent can read logs over MCP. With an operator's, it can also turn on
        Logtiller-only DEBUG for up to 15 minutes.
      </p>
      <Segmented label="Coding agent" className="sm:self-start" options={OPTIONS} value={name} onChange={setName} />
      <CodeBlock
        label={`the lines for ${label}`}
        text={lines(url, { Authorization: `Bearer ${token}` })}
        className="wrap-anywhere whitespace-pre-wrap"
      />
      <p className="text-faint text-xs">{where}</p>
    </div>
  );
}
