/** What the "Connect an application" page fills in. */
export interface ConnectValues {
  /** The console's address, with its base path. */
  readonly url: string;
  readonly token: string;
  readonly service: string;
  readonly environment: string;
}

/** One tab of the page: a whole program that joins the console and logs a line. The tests run each as it is. */
export interface ConnectSnippet {
  readonly id: string;
  readonly title: string;
  readonly language: string;
  /** The shell commands that install the agent. */
  install(values: Pick<ConnectValues, "url" | "token">): string;
  code(values: ConnectValues): string;
}

function shellWord(text: string): string {
  return /^[\w:/.@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Not `.tgz`, which most projects' `.gitignore` leaves out. */
const KEPT_TARBALL = "./vendor/logtiller.tar.gz";

/**
 * Installs the agent that this very console serves, so that the two versions match. The project keeps the file, so its
 * lock file holds no token, and `npm ci` needs no console.
 */
export function installLine({ url, token }: Pick<ConnectValues, "url" | "token">): string {
  const base = url.endsWith("/") ? url : `${url}/`;
  return [
    `curl -fsSL ${shellWord(`${base}agent/logtiller.tgz`)} \\`,
    `  -H ${shellWord(`Authorization: Bearer ${token}`)} \\`,
    `  --create-dirs -o ${KEPT_TARBALL} &&`,
    `npm install ${KEPT_TARBALL}`,
  ].join("\n");
}

function startAgentCall({ url, token, service, environment }: ConnectValues, bridge?: string): string {
  const options = Object.entries({ url, token, service, environment }).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  if (bridge) options.push(`bridges: [${bridge}]`);
  return `startAgent({\n${options.map((option) => `  ${option},\n`).join("")}});`;
}

/** C# also ends a line at three characters that JSON leaves as they are. */
function csharpText(text: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\u0085\u2028\u2029]/g, escaped);
}

function nodeSnippet(id: string, title: string, code: ConnectSnippet["code"]): ConnectSnippet {
  return { id, title, language: "javascript", install: installLine, code };
}

export const CONNECT_SNIPPETS: readonly ConnectSnippet[] = [
  nodeSnippet(
    "logtiller",
    "Logtiller",
    (values) => `import { configure, getLogger } from "logtiller";
import { startAgent } from "logtiller/agent";

configure({
  appenders: { out: { type: "Console" } },
  root: { level: "INFO", appenders: ["out"] },
});

${startAgentCall(values)}

getLogger("app.startup").info("connected");
`,
  ),
  nodeSnippet(
    "pino",
    "pino",
    (values) => `import { startAgent } from "logtiller/agent";
import { pinoBridge } from "logtiller/pino";
import pino from "pino";

const logger = pino(); // your root logger

// Before any child logger is made.
${startAgentCall(values, "pinoBridge(logger)")}

logger.child({ module: "app.startup" }).info("connected");
`,
  ),
  nodeSnippet(
    "winston",
    "winston",
    (values) => `import { startAgent } from "logtiller/agent";
import { winstonBridge } from "logtiller/winston";
import winston from "winston";

const logger = winston.createLogger({ transports: [new winston.transports.Console()] }); // your root logger

${startAgentCall(values, "winstonBridge(logger)")}

logger.child({ module: "app.startup" }).info("connected");
`,
  ),
  nodeSnippet(
    "log4js",
    "log4js",
    (values) => `import log4js from "log4js";
import { startAgent } from "logtiller/agent";
import { log4jsBridge } from "logtiller/log4js";

log4js.configure({
  appenders: { out: { type: "stdout" } },
  categories: { default: { appenders: ["out"], level: "info" } },
}); // your configuration

${startAgentCall(values, "log4jsBridge(log4js)")}

log4js.getLogger("app.startup").info("connected");
`,
  ),
  nodeSnippet(
    "debug",
    "debug",
    (values) => `import createDebug from "debug";
import { startAgent } from "logtiller/agent";
import { debugBridge } from "logtiller/debug";

${startAgentCall(values, "debugBridge(createDebug)")}

// Silent until DEBUG or the console enables it.
createDebug("app:startup")("connected");
`,
  ),
  {
    id: "log4net",
    title: "log4net (.NET)",
    language: "csharp",
    install: () => `# It is on no public feed: pack it from a checkout. In your project folder:
dotnet pack path/to/logtiller/packages/dotnet/src/Logtiller --output local-packages &&
dotnet add package Logtiller --source ./local-packages`,
    code: ({ url, token, service, environment }) => `using log4net;
using log4net.Config;
using Logtiller;

XmlConfigurator.ConfigureAndWatch(new FileInfo("log4net.config")); // your configuration

LogtillerAgent.Start(new AgentOptions
{
    Url = ${csharpText(url)},
    Token = ${csharpText(token)},
    Service = ${csharpText(service)},
    Environment = ${csharpText(environment)},
});

LogManager.GetLogger("App.Startup").Info("connected");
`,
  },
];
