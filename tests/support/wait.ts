import { setTimeout as sleep } from "node:timers/promises";

type Truthy<Value> = Exclude<Value, false | 0 | "" | null | undefined>;

/** Tries `check` until it gives something truthy without throwing, and returns that. */
export async function waitFor<Value>(
  what: string,
  check: () => Value | Promise<Value>,
  timeoutMs = 45_000,
): Promise<Truthy<Value>> {
  const deadline = performance.now() + timeoutMs;
  for (let pause = 10; ; pause = Math.min(pause * 1.5, 200)) {
    let cause: unknown;
    try {
      const value = await check();
      if (value) return value as Truthy<Value>;
    } catch (error) {
      cause = error;
    }
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}`, { cause });
    await sleep(pause);
  }
}
