// The inside of a `Program`.
import { setImmediate as nextTurn } from "node:timers/promises";

process.on("disconnect", () => process.exit());

export function settings<Settings>(): Settings {
  return JSON.parse(process.argv[2] ?? "{}");
}

export function answer(message: object): void {
  process.send?.(message);
}

export function onQuestion<Question>(respond: (question: Question) => object | Promise<object>): void {
  process.on("message", async (question) => answer(await respond(question as Question)));
}

/** Bytes of live heap, with the buffers that it holds. */
export function liveHeap(): number {
  gc?.();
  gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const BURST = 1000;

/** Logs `count` events in bursts, letting the event loop run in between as it would in an application. */
export async function logInBursts(count: number, log: (index: number) => void): Promise<void> {
  for (let start = 0; start < count; start += BURST) {
    const end = Math.min(count, start + BURST);
    for (let index = start; index < end; index++) log(index);
    await nextTurn();
  }
}
