import { FATAL } from "@logtiller/shared/levels";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { currentContext } from "../../core/context.ts";
import { describeCause, printNotice } from "../../core/faults.ts";
import { freezeError } from "../../core/freeze.ts";
import type { Runtime } from "../runtime.ts";
import { assembleCapture } from "./assemble.ts";
import type { CrashFiles } from "./crash-files.ts";

/** An application that handles the exception, tidies up and exits with a failure within this long has crashed too. */
const HANDLER_MS = 60_000;

/**
 * Saves the buffer when an uncaught exception ends the process. It only watches, so Node prints and exits as it would.
 * @returns A function that stops watching.
 */
export function watchForCrash(files: CrashFiles, runtime: Pick<Runtime, "buffer" | "instance" | "keep">): () => void {
  let crash: { readonly event: WireEvent; readonly at: number } | undefined;

  const save = () => {
    if (!crash) return;
    const cause = crash.event;
    crash = undefined;
    const { buffer, instance } = runtime;
    const events: [WireEvent, ...WireEvent[]] = [buffer.previous(buffer.lastSeq + 1) ?? cause];
    for (let event = buffer.previous(events[0].seq); event; event = buffer.previous(event.seq)) events.push(event);
    const title = (cause.error?.message || cause.message).slice(0, 500);
    files.write({ ...assembleCapture("last-words", instance, events), time: cause.time, title });
  };
  // An exception from either listener would change the exit code.
  const contained =
    <Value>(listener: (value: Value) => void) =>
    (value: Value) => {
      try {
        listener(value);
      } catch (cause) {
        printNotice(`The crash dump could not be saved: ${describeCause(cause)}`);
      }
    };

  const onException = contained((thrown: unknown) => {
    const error = freezeError(thrown);
    const message = `Uncaught exception: ${error.message || error.name}`;
    const event = { time: Date.now(), level: FATAL, logger: null, message, properties: currentContext(), error };
    crash = { event: runtime.keep(event, true), at: performance.now() };
    const handled = process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback();
    if (!handled) save();
  });
  const onExit = contained((code: number) => {
    if (code !== 0 && crash && performance.now() - crash.at < HANDLER_MS) save();
  });

  process.on("uncaughtExceptionMonitor", onException).on("exit", onExit);
  return () => void process.off("uncaughtExceptionMonitor", onException).off("exit", onExit);
}
