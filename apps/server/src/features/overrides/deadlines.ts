import type { OverrideRow } from "./stored.ts";

/** Long enough for the override's end to have been recorded, even through a database outage. */
const REMEMBER_MS = 3_600_000;

type Term = Pick<OverrideRow, "id" | "expiresAt" | "ttlMs">;

/**
 * How long overrides have left. The stored time of expiry is by the wall clock, which can be set back, so each is also
 * counted down on the monotonic clock from when this server first saw it. Whichever comes first ends it.
 */
export class Deadlines {
  readonly #deadlines = new Map<string, { expiresAt: number; deadline: number }>();

  /** `null` for a permanent override. */
  remainingMs({ id, expiresAt, ttlMs }: Term): number | null {
    if (expiresAt === null) return null;
    const now = performance.now();
    const byWallClock = Number(expiresAt) - Date.now();
    let known = this.#deadlines.get(id);
    if (known?.expiresAt !== Number(expiresAt)) {
      known = { expiresAt: Number(expiresAt), deadline: now + Math.min(byWallClock, ttlMs ?? byWallClock) };
      this.#deadlines.set(id, known);
    }
    return Math.max(0, Math.min(byWallClock, Math.ceil(known.deadline - now)));
  }

  forgetOld(): void {
    const before = performance.now() - REMEMBER_MS;
    for (const [id, { deadline }] of this.#deadlines) if (deadline < before) this.#deadlines.delete(id);
  }
}
