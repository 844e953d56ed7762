/** Blocks this thread. Only for waits that are bounded, and where the alternative is to lose events. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
