import { type Bridge, factoryOf } from "../../agent/bridge.ts";
import { announce } from "../../agent/discovered.ts";
import type { SourceFactory } from "../../agent/source.ts";
import { inspectPino, type PinoLogger } from "./internals.ts";
import { prototypeOf, watchPino } from "./watch.ts";

/**
 * Next.js runs an application's logger module once for `instrumentation.js` and again for the routes, so the logger that
 * is passed to a bridge is not the one that logs. Under Next.js, a later root with the same bindings is bridged too.
 */
export function bridgeNextCopies(root: PinoLogger, bridgeFor: (copy: object) => Bridge): void {
  if (!process.env.NEXT_RUNTIME && !process.env.__NEXT_PRIVATE_STANDALONE_CONFIG) return;
  const { chindings } = inspectPino(root).symbols;
  const bindings: string = root[chindings];
  const report = (copy: PinoLogger) => {
    if (copy[chindings] === bindings) announce(copy, factoryOf(bridgeFor(copy)) as SourceFactory);
  };
  watchPino(prototypeOf(root), report, () => {});
}
