import { readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Package {
  readonly folder: string;
  readonly name?: string;
  readonly version?: string;
}

/** Programs that start an application, or that its scripts run beside it. They inherit `NODE_OPTIONS` too. */
const TOOLS = new Set(
  `npm pnpm yarn corepack nodemon cross-env concurrently npm-run-all npm-run-all2 dotenv-cli @dotenvx/dotenvx env-cmd
  wait-on rimraf turbo nx lerna @nestjs/cli typescript prisma eslint prettier webpack webpack-cli node-gyp`.split(
    /\s+/,
  ),
);
/** The same, for programs that are not installed as packages, or whose packages also run the application. */
const TOOL_FILES =
  /\/(?:(?:yarn|pnpm)(?:-[\d.]+)?\.c?js|tsx\/dist\/cli\.m?js|ts-node-dev\/lib\/bin\.js|pm2\/(?:bin\/[\w-]+|lib\/Daemon\.js))$/;

/** Programs that load the application into their own process. It is then the package in the working folder. */
const HOSTS = new Set(
  `next nuxt nuxi astro vite ts-node ts-node-dev tsx pm2 fastify-cli @remix-run/serve @react-router/serve @strapi/strapi
  jest jest-cli jest-worker vitest mocha`.split(/\s+/),
);

function readPackage(folder: string): Package | undefined {
  try {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8").replace(/^\uFEFF/, ""));
    const text = (value: unknown) => (typeof value === "string" ? value : undefined);
    return { folder, name: text(name), version: text(version) };
  } catch {
    return undefined;
  }
}

/** The package that a folder is in. A package.json that only sets the module type counts where there is no other. */
export function nearestPackage(folder: string): Package | undefined {
  const own = readPackage(folder);
  if (own?.name || own?.version || dirname(folder) === folder) return own;
  const above = nearestPackage(dirname(folder));
  return above?.name || above?.version ? above : (own ?? above);
}

function entryFile(): string | undefined {
  const [, entry] = process.argv;
  try {
    return entry && realpathSync(entry).replaceAll("\\", "/");
  } catch {
    // Node lets the extension be left out.
    return entry;
  }
}

/** The installed package that a path is in; empty if it is in none. */
export const dependencyOf = (path = "") =>
  /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll("\\", "/"))?.[1] ?? "";

/** Whether this process is the application, a tool such as npm that was started with the same variables, or a build. */
export function roleOfProcess(): "application" | "tool" | "build" {
  const entry = entryFile();
  const program = dependencyOf(entry);
  const [, , command] = process.argv;
  if (HOSTS.has(program) && command === "build") return "build";
  // `next dev` serves from a process that it forks.
  const forksServer = program === "next" && entry?.endsWith("/bin/next") && command !== "start";
  return forksServer || TOOLS.has(program) || TOOL_FILES.test(entry ?? "") ? "tool" : "application";
}

let application: Package | undefined;

/** The package of the program that runs. */
export function applicationPackage(): Package {
  if (application) return application;
  const entry = entryFile();
  const start = entry && !HOSTS.has(dependencyOf(entry)) ? dirname(entry) : process.cwd();
  application = nearestPackage(start) ?? { folder: start };
  return application;
}

export const applicationFolder = () => applicationPackage().folder;
