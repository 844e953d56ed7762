// `npm run dev`: the console with hot reload, in front of a server that restarts whenever its source changes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "tsdown";
import { createServer } from "vite";

const root = fileURLToPath(new URL("..", import.meta.url));
const HOST = "127.0.0.1";
const port = process.env.LOGTILLER_PORT || "7070";

// The console's proxy reads this variable, which in a developer's shell may name a real server.
process.env.LOGTILLER_URL = `http://${HOST}:${port}`;
const vite = await createServer({ root: join(root, "apps/web"), server: { host: HOST }, clearScreen: false });
await vite.listen();
const [consoleUrl] = vite.resolvedUrls.local;

let server;

async function stopServer() {
  if (server?.kill()) await once(server, "exit");
}

async function restartServer() {
  await stopServer();
  const flags = ["--example", "--host", HOST, "--port", port, "--public-url", consoleUrl];
  server = spawn(process.execPath, ["apps/server/dist/cli.js", "serve", ...flags], { cwd: root, stdio: "inherit" });
}

process.on("exit", () => server?.kill());
process.on("SIGINT", () => stopServer().then(() => process.exit()));

// Restarts take turns, so that two quick edits cannot start two servers on one port.
let restarts = Promise.resolve();
await build({
  cwd: join(root, "apps/server"),
  configLoader: "native",
  watch: true,
  // The folder also holds the agents' packages, which the server offers for download.
  clean: false,
  onSuccess() {
    restarts = restarts.then(restartServer);
  },
});
