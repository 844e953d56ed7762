import type { Steps } from "@logtiller/shared/query/stepwise";

/** The longest that the agent scans before it lets the application run. */
const SLICE_MS = 2;
/** The clock is read whenever about this much has been scanned, in heap bytes. */
const WORK_PER_READING = 32_768;

/**
 * A process's first scan makes V8 compile dozens of functions on other threads. Fed at full speed, those take every core
 * of a small machine from the application. So scans go gently at first: for this long, including their rests.
 */
const GENTLE = { totalMs: 250, sliceMs: 0.5, restMs: 1 };
let gentleMsLeft = GENTLE.totalMs;

/** One resumes in each turn of the event loop, so that several searches hold it no longer than one does. */
const paused: (() => void)[] = [];

function resumeNext(): void {
  paused.shift()?.();
  if (paused.length > 0) setImmediate(resumeNext);
}

/** Tells a scan when to pause. */
export class Slice {
  #deadline = performance.now() + SLICE_MS;
  #work = 0;
  readonly #weight: number;

  /** `weight`: how much slower than a plain text search this scan is. */
  constructor(weight = 1) {
    this.#weight = weight;
  }

  isOver(eventBytes: number): boolean {
    this.#work += eventBytes * this.#weight;
    if (this.#work < WORK_PER_READING) return false;
    this.#work = 0;
    return performance.now() >= this.#deadline;
  }

  /** Takes steps until the slice is over. @returns Their answer, or `undefined` if more remain. */
  advance<Answer>(steps: Steps<Answer>): Answer | undefined {
    do {
      const step = steps.next();
      if (step.done) return step.value;
    } while (performance.now() < this.#deadline);
    return undefined;
  }

  async pause(): Promise<void> {
    const rests = gentleMsLeft > 0 && performance.now() >= this.#deadline;
    if (rests) await new Promise((resume) => setTimeout(resume, GENTLE.restMs));
    await new Promise<void>((resume) => {
      if (paused.push(resume) === 1) setImmediate(resumeNext);
    });
    const now = performance.now();
    if (rests) gentleMsLeft -= now - this.#deadline + GENTLE.sliceMs;
    this.#deadline = now + (gentleMsLeft > 0 ? GENTLE.sliceMs : SLICE_MS);
  }
}
