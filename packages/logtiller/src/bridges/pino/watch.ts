import { dependencyOf } from "../../agent/application.ts";
import type { LogMethod, PinoLogger } from "./internals.ts";
import { knownTransports, type PinoTransport } from "./streams.ts";

const WATCHED = Symbol.for("logtiller.pino.watched");

/** Loggers that modules make as they load are among the first. Later ones are mostly for single requests. */
const EARLY_CHILDREN = 2000;

/** The object that holds the methods of one installed copy of pino. */
export function prototypeOf(logger: object): PinoLogger {
  let holder = logger;
  while (!Object.hasOwn(holder, "setBindings")) holder = Object.getPrototypeOf(holder);
  return holder as PinoLogger;
}

/**
 * Reports each root that a copy of pino makes from now on, and has its first children remembered. It watches the prototype, since a
 * wrapper around `pino()` would change where pino looks for transports. A copy has one watcher, the first.
 */
export function watchPino(
  prototype: PinoLogger,
  report: (root: PinoLogger) => void,
  remember: (child: PinoLogger) => void,
): void {
  const setLevelKey = Object.getOwnPropertySymbols(prototype).find(
    ({ description }) => description === "pino.setLevel",
  );
  if (!setLevelKey || Object.hasOwn(prototype, WATCHED)) return;
  Object.defineProperty(prototype, WATCHED, { value: true });
  const { child } = prototype;
  const setLevel: LogMethod = prototype[setLevelKey];
  const reported = new WeakSet<object>();
  // Setting the level is the last step in making a root.
  prototype[setLevelKey] = function (this: PinoLogger, level: unknown) {
    setLevel.call(this, level);
    if (!Object.hasOwn(this, "silent") || reported.has(this)) return;
    reported.add(this);
    report(this);
  };
  let children = 0;
  prototype.child = function (bindings, options) {
    const logger = child.call(this, bindings, options);
    // An agent that runs places the child when this returns. One that starts later needs to be told of it.
    if (++children <= EARLY_CHILDREN && !Object.hasOwn(this, "emit")) remember(logger);
    return logger;
  };
}

interface WorkerData {
  readonly targets?: readonly { readonly target: string; readonly level?: string }[];
  readonly pipelines?: readonly (readonly { readonly target: string; readonly level?: string }[])[];
}

/** pino has resolved a target to a file by now. */
function moduleOf(file: string): string {
  return /[/\\]pino[^/\\]*[/\\]file\.js$/.test(file) ? "pino/file" : dependencyOf(file) || file;
}

function transportOf(filename: string, { targets = [], pipelines = [] }: WorkerData = {}): PinoTransport {
  const all = [
    ...targets,
    ...pipelines.map((steps) => ({ target: steps.at(-1)?.target ?? "", level: steps[0]?.level })),
  ];
  if (all.length === 0) return { target: moduleOf(filename) };
  return { targets: all.map(({ target, level }) => ({ target: moduleOf(target), level })) };
}

/** thread-stream's class, noting the targets and levels that pino hands to each worker thread. */
export function watchThreadStreams(ThreadStream: new (options: never) => object): unknown {
  return new Proxy(ThreadStream, {
    construct(target, parameters: [{ filename?: unknown; workerData?: WorkerData }?], subclass) {
      const stream: object = Reflect.construct(target, parameters, subclass);
      const { filename, workerData } = parameters[0] ?? {};
      // With one target, the worker's data are that target's own options.
      const several = /[/\\]lib[/\\]worker\.js$/.test(String(filename));
      knownTransports.set(stream, transportOf(String(filename), several ? workerData : undefined));
      return stream;
    },
  });
}
