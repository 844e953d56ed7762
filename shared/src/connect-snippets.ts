/** What the "Connect an application" page fills in. */
export interface ConnectValues {
  /** The console's address, with its base path. */
  readonly url: string;
  readonly token: string;
  readonly service: string;
  readonly environment: string;
  /** The version of the NuGet packages that the console offers, if it has them. */
  readonly dotnetVersion?: string | null;
}

type InstallValues = Pick<ConnectValues, "url" | "token" | "dotnetVersion">;

/** One tab of the page. */
export interface ConnectRecipe {
  readonly id: string;
  readonly title: string;
  /** What to know before following it. */
  readonly note?: string;
  /** The shell commands that install the agent. */
  install(values: InstallValues): string;
  /** What to add to the project. */
  code?(values: ConnectValues): string;
  /** The shell command that starts the application. */
  run?(values: ConnectValues): string;
}

/** A recipe whose code is a whole program that joins the console and logs a line. The tests run each as it is. */
export interface ConnectSnippet extends ConnectRecipe {
  readonly language: string;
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

/** The packages are on no public feed, so they go to a folder of the project's: from this console, or else from a checkout. */
function installNuGet(id: string): (values: InstallValues) => string {
  return ({ url, token, dotnetVersion }) => {
    const add = `RestoreAdditionalProjectSources="$PWD/local-packages" \\\n  dotnet add package ${id}`;
    if (!dotnetVersion) {
      return `# This console was built without the .NET SDK, so pack the agent from a checkout. In your project folder:
dotnet pack path/to/logtiller/packages/dotnet/src/${id} --output local-packages &&
${add}`;
    }
    const downloads = ["Logtiller.Core", id].map((each) => {
      const file = `${each}.${dotnetVersion}.nupkg`;
      return `  -o local-packages/${file} ${shellWord(`${url.replace(/\/$/, "")}/agent/dotnet/${file}`)}`;
    });
    const curl = `curl -fsSL --fail-early --create-dirs -H ${shellWord(`Authorization: Bearer ${token}`)}`;
    return `${[curl, ...downloads].join(" \\\n")} &&\n${add} --version ${dotnetVersion}`;
  };
}

const NUGET_NOTE =
  "For builds on other machines, commit local-packages, and name that folder in the project's RestoreAdditionalProjectSources.";

const REGISTER = "--import logtiller/register";

/** The variables that tell an agent where to join, and as what. */
export function agentVariables({ url, token, service, environment }: ConnectValues): Record<string, string> {
  return { LOGTILLER_URL: url, LOGTILLER_TOKEN: token, LOGTILLER_SERVICE: service, LOGTILLER_ENVIRONMENT: environment };
}

const assignments = (variables: Record<string, string>) =>
  Object.entries(variables).map(([name, value]) => `${name}=${shellWord(value)}`);

/** The variables hold for this one command, so that they reach no later build or test run in the same shell. */
function runWith(command: string, more: Record<string, string> = {}): (values: ConnectValues) => string {
  return (values) => [...assignments({ ...agentVariables(values), ...more }), command].join(" \\\n");
}

const runRegistered = (command: string) => runWith(command, { NODE_OPTIONS: REGISTER });

function startAgentCall(bridge?: string): string {
  return `startAgent({
  // Without a token, as in tests, builds and on a laptop, it does nothing.
  enabled: Boolean(process.env.LOGTILLER_TOKEN),${bridge ? `\n  bridges: [${bridge}],` : ""}
});`;
}

/** C# also ends a line at three characters that JSON leaves as they are. */
function csharpText(text: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\u0085\u2028\u2029]/g, escaped);
}

function nodeSnippet(id: string, title: string, code: string): ConnectSnippet {
  return { id, title, language: "javascript", install: installLine, code: () => code, run: runWith("node app.js") };
}

function recipe(id: string, title: string, steps: Pick<ConnectRecipe, "note" | "code" | "run">): ConnectRecipe {
  return { id, title, install: installLine, ...steps };
}

/** For Node applications, by how they are built and started. */
export const CONNECT_RECIPES: readonly ConnectRecipe[] = [
  recipe("node", "Any application", {
    note: "No code changes. The agent finds pino, winston, log4js, bunyan, debug and console as they load.",
    run: runRegistered("npm start"),
  }),
  recipe("nest", "NestJS", {
    note: "No code changes. Each context becomes a logger, with Nest's own logger, nestjs-pino or nest-winston.",
    run: runRegistered("node dist/main.js"),
  }),
  recipe("next", "Next.js", {
    note: "Add these to your project and build again. They also work with standalone output. List winston, log4js or bunyan if you use one, so that it is not bundled; pino needs no entry.",
    code: () => `// instrumentation.js
export async function register() {
  if (!process.env.LOGTILLER_TOKEN) return;
  if (process.env.NEXT_RUNTIME === "nodejs") await import("logtiller/register");
}

// next.config.mjs
export default {
  serverExternalPackages: ["winston"],
};
`,
    run: runWith("npx next start"),
  }),
  recipe("fastify", "Fastify", {
    note: "Fastify logs only if its logger option is on. LOGTILLER_NAMES=files splits its one logger by source file.",
    run: runWith("node server.js", { LOGTILLER_NAMES: "files", NODE_OPTIONS: REGISTER }),
  }),
  recipe("docker", "Docker", {
    note: "Add these lines to your Dockerfile. The container must be able to reach LOGTILLER_URL, so localhost will not do.",
    code: () => `# Before npm ci, which installs the agent from this folder:
COPY vendor/ vendor/

# After the last RUN, so that the build does not load the agent:
ENV NODE_OPTIONS="${REGISTER}"
`,
    run: (values) =>
      ["docker run", ...assignments(agentVariables(values)).map((each) => `  -e ${each}`), "  your-image"].join(
        " \\\n",
      ),
  }),
  recipe("bundled", "Bundled", {
    note: "The agent cannot find a library inside a webpack or esbuild bundle, so pass it your logger. The other libraries' bridges are under “Node.js, in code”.",
    code: () => `import { startAgent } from "logtiller/agent";
import { pinoBridge } from "logtiller/pino";
import pino from "pino";

export const logger = pino(); // your root logger

${startAgentCall("pinoBridge(logger)")}
`,
    run: runWith("node dist/main.js"),
  }),
];

export const CONNECT_SNIPPETS: readonly ConnectSnippet[] = [
  nodeSnippet(
    "logtiller",
    "Logtiller",
    `import { configure, getLogger } from "logtiller";
import { startAgent } from "logtiller/agent";

configure({
  appenders: { out: { type: "Console" } },
  root: { level: "INFO", appenders: ["out"] },
});

${startAgentCall()}

getLogger("app.startup").info("connected");
`,
  ),
  nodeSnippet(
    "pino",
    "pino",
    `import { startAgent } from "logtiller/agent";
import { pinoBridge } from "logtiller/pino";
import pino from "pino";

const logger = pino(); // your root logger

// Before any child logger is made.
${startAgentCall("pinoBridge(logger)")}

logger.child({ module: "app.startup" }).info("connected");
`,
  ),
  nodeSnippet(
    "winston",
    "winston",
    `import { startAgent } from "logtiller/agent";
import { winstonBridge } from "logtiller/winston";
import winston from "winston";

const logger = winston.createLogger({ transports: [new winston.transports.Console()] }); // your root logger

${startAgentCall("winstonBridge(logger)")}

logger.child({ module: "app.startup" }).info("connected");
`,
  ),
  nodeSnippet(
    "log4js",
    "log4js",
    `import log4js from "log4js";
import { startAgent } from "logtiller/agent";
import { log4jsBridge } from "logtiller/log4js";

log4js.configure({
  appenders: { out: { type: "stdout" } },
  categories: { default: { appenders: ["out"], level: "info" } },
}); // your configuration

${startAgentCall("log4jsBridge(log4js)")}

log4js.getLogger("app.startup").info("connected");
`,
  ),
  nodeSnippet(
    "debug",
    "debug",
    `import createDebug from "debug";
import { startAgent } from "logtiller/agent";
import { debugBridge } from "logtiller/debug";

${startAgentCall("debugBridge(createDebug)")}

// Silent until DEBUG or the console enables it.
createDebug("app:startup")("connected");
`,
  ),
  {
    id: "ilogger",
    title: "ASP.NET Core and workers",
    language: "csharp",
    note: `For everything that logs through ILogger, with the built-in providers, log4net, Serilog or NLog. ${NUGET_NOTE}`,
    install: installNuGet("Logtiller.Extensions.Logging"),
    code: () => `var builder = WebApplication.CreateBuilder(args); // or Host.CreateApplicationBuilder
builder.AddLogtiller(); // the one line to add

var app = builder.Build();
app.Logger.LogInformation("connected");
app.Run();
`,
    run: runWith("dotnet run"),
  },
  {
    id: "log4net",
    title: "log4net alone",
    language: "csharp",
    note: `For an application that calls log4net directly and has no host. ${NUGET_NOTE}`,
    install: installNuGet("Logtiller"),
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
