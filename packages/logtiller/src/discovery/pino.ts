import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { announce, remember } from "../agent/discovered.ts";
import { joining } from "../bridges/common/join.ts";
import type { Naming } from "../bridges/common/names.ts";
import { PINO } from "../bridges/pino/adapter.ts";
import { inspectPino, type PinoLogger } from "../bridges/pino/internals.ts";
import { prototypeOf, watchPino } from "../bridges/pino/watch.ts";
import { guarded } from "./notices.ts";

/** pino publishes each line here from version 9.10 on, at some cost to every line while anyone listens. */
const LINES = "tracing:pino_asJson:start";

let stopListening: (() => void) | undefined;

const joinWith = (logger: PinoLogger, naming: Naming) =>
  joining(PINO, (pino) => pino.add(logger, naming), logger.version);

function watchCopy(logger: object, naming: Naming): void {
  watchPino(
    prototypeOf(logger),
    (root) => announce(root, joinWith(root, naming)),
    (child) => remember(child, joinWith(child, naming)),
  );
}

/** Bridges the roots that a copy of pino makes from now on. `sample` is any object that inherits pino's methods. */
export function foundPino(sample: object, naming: Naming, loadedEarlier: boolean): void {
  watchCopy(sample, naming);
  if (!loadedEarlier) stopListening?.();
}

/**
 * Finds the roots that no hook saw being made, as each writes its first line: those of a bundled pino, and those from
 * before `logtiller/register`. It stops once pino is seen loading as a file, since that copy needs no such help.
 */
export function findPinoByLines(naming: Naming): void {
  const seen = new WeakSet<object>();
  const listener = (message: unknown) => {
    const { instance } = message as { instance: PinoLogger };
    // Children share their root's levels.
    if (seen.has(instance.levels)) return;
    seen.add(instance.levels);
    guarded("pino", () => {
      const { root } = inspectPino(instance);
      watchCopy(root, naming);
      announce(root, joinWith(root, naming));
    });
  };
  subscribe(LINES, listener);
  stopListening = () => unsubscribe(LINES, listener);
}
