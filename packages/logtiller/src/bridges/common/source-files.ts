import { basename, isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { applicationFolder, dependencyOf } from "../../agent/application.ts";

/** Code that only passes a log call on: the libraries, their adapters for frameworks, and this package. */
const LOGGING_PACKAGES = new Set([
  "logtiller",
  "pino",
  "winston",
  "winston-transport",
  "readable-stream",
  "log4js",
  "bunyan",
  "nestjs-pino",
  "nest-winston",
  "@nestjs/common",
]);
/** An application's own wrapper around its logger, such as `logger.ts`, `app.logger.js`, `scopedLogger.js` or `logging/index.js`. */
const WRAPPER =
  /(?:(?:^|[._-])(?:log|logging)|(?<!b)logger)(?:[._-]?(?:service|utils?|helpers?|factory|wrapper|adapter|src|dist|lib))?$/i;
/** The same as a package, such as `@acme/logging` or `@verdaccio/logger-commons`. */
const WRAPPER_PACKAGE = /(?:^|[/._-])(?:log|logger|logging)(?:$|[._-])/;
const SOURCE_FOLDERS = /^(?:(?:\.\.|src|dist|build|lib|out)\/)+/;

/** Most calls are within the first few frames, and each further one costs time. */
const FRAME_LIMITS = [4, 16];
const MOST_CACHED = 20_000;

interface Origin {
  readonly name: string;
  readonly kind: "caller" | "wrapper" | "dependency" | "library";
}

/** `src/orders/service.ts` and `src/orders/orders.service.ts` are both `orders.service`. */
export function nameOfFile(path: string, folder: string): Origin {
  const within = relative(folder, path).replaceAll("\\", "/");
  // An application that is itself installed under `node_modules` has its dependencies beside it.
  const dependency = dependencyOf(within.startsWith("../") ? path : within);
  if (dependency) {
    const passesOn = LOGGING_PACKAGES.has(dependency) || WRAPPER_PACKAGE.test(dependency);
    return { name: dependency, kind: passesOn ? "library" : "dependency" };
  }
  const parts = within
    .replace(SOURCE_FOLDERS, "")
    .replace(/\.[cm]?[jt]sx?$/, "")
    .replace(/(?<=.)\/index$/, "")
    .split(/[/.]/)
    .filter((part, index, all) => part !== "" && part !== all[index - 1]);
  const name = parts.join(".") || basename(path);
  return { name, kind: WRAPPER.test(name) ? "wrapper" : "caller" };
}

/** A function that is running within a log call. Its own frame and those that it called are left out. */
export type Boundary = (this: never, ...parameters: never[]) => unknown;

const sites = (_error: Error, stack: NodeJS.CallSite[]) => stack;

function capture(boundary: Boundary, limit: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Reflect.set(Error, "prepareStackTrace", sites);
  Reflect.set(Error, "stackTraceLimit", limit);
  Error.captureStackTrace(holder, boundary);
  const { stack } = holder;
  Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  return Array.isArray(stack) ? stack : [];
}

export const pathOf = (file: string) => (file.startsWith("file:") ? fileURLToPath(file) : file);

/** This package's own frames. It may be linked, and so not be under `node_modules`. */
const ownFolder = (() => {
  const file = pathOf(capture(capture, 1)[0]?.getFileName() ?? "");
  return /^.*[/\\]logtiller[/\\]dist[/\\]/.exec(file)?.[0];
})();

/** More than a log call has in this package. */
const OWN_FRAMES = 12;

/** The frames above the nearest call of `boundary`, unformatted. */
export function callSites(boundary: Boundary, limit: number): NodeJS.CallSite[] {
  if (!process.versions.bun || !ownFolder) return capture(boundary, limit);
  // Bun drops the frame of a function that ends in a call, so the boundary may not be there.
  const isForeign = (site: NodeJS.CallSite) => !pathOf(site.getFileName() ?? "").startsWith(ownFolder);
  return capture(capture, limit + OWN_FRAMES)
    .filter(isForeign)
    .slice(0, limit);
}

const origins = new Map<string, Origin | null>();
const sourceMaps = new Map<string, ReturnType<typeof findSourceMap>>();

function findSourceMap(file: string) {
  return process.sourceMapsEnabled ? process.getBuiltinModule("node:module").findSourceMap?.(file) : undefined;
}

/** Looks the frame up in its file's source map, if source maps are on. */
function sourceOf(site: NodeJS.CallSite, file: string): string {
  if (!sourceMaps.has(file) && sourceMaps.size < MOST_CACHED) sourceMaps.set(file, findSourceMap(file));
  const entry = sourceMaps.get(file)?.findEntry((site.getLineNumber() ?? 1) - 1, (site.getColumnNumber() ?? 1) - 1);
  return entry && "originalSource" in entry ? entry.originalSource : file;
}

function originOfSource(source: string): Origin | null {
  // A bundler's maps name sources by URLs of its own, such as `webpack://shop/./src/orders.ts`.
  const path = pathOf(source).replace(/^\w[\w-]+:\/\/[^/]*\/(?:\[\w+\]\/)?/, `${applicationFolder()}/`);
  if (!isAbsolute(path) || (ownFolder && path.startsWith(ownFolder))) return null;
  return nameOfFile(path, applicationFolder());
}

function originOf(site: NodeJS.CallSite): Origin | null {
  const file = site.getFileName();
  if (!file) return null;
  const source = sourceOf(site, file);
  const origin = origins.has(source) ? (origins.get(source) as Origin | null) : originOfSource(source);
  if (origins.size < MOST_CACHED) origins.set(source, origin);
  return origin;
}

/** The logger name for the file that made the log call which is running within `boundary`. */
export function callingFile(boundary: Boundary): string | undefined {
  let wrapper: string | undefined;
  for (const limit of FRAME_LIMITS) {
    const stack = callSites(boundary, limit);
    for (const site of stack) {
      const origin = originOf(site);
      if (origin?.kind === "caller") return origin.name;
      // A wrapper that a framework calls, such as `requestLogger.js`, is the application's own part in it.
      if (origin?.kind === "dependency") return wrapper ?? origin.name;
      if (origin?.kind === "wrapper") wrapper ??= origin.name;
      // A wrapper that Node itself called, as in loading it or from a timer, logged in its own name.
      if (!origin && wrapper && site.getFileName()?.startsWith("node:")) return wrapper;
    }
    if (stack.length < limit) break;
  }
  return wrapper;
}
