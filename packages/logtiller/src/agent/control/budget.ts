import type { Budget } from "@logtiller/shared/protocol/overrides";

const count = (events: number) => `${events.toLocaleString("en-US")} event${events === 1 ? "" : "s"}`;

/** Counts the events that one override lets through or holds back. It outlives the sets in which the server lists that override. */
export class Meter {
  heldBack = 0;
  #total = 0;
  #inSecond = 0;
  #secondEnds = 0;

  /** Counts one event at this monotonic time. @returns Why the override must end now, if it must. */
  charge({ events, perSecond }: Budget, now: number): string | undefined {
    this.#count(now);
    if (events !== undefined && this.#total >= events) return `It used up its budget of ${count(events)}.`;
    if (perSecond !== undefined && this.#inSecond > perSecond) {
      return `It exceeded its budget of ${count(perSecond)} a second.`;
    }
    return undefined;
  }

  /** Counts one event at this monotonic time. @returns Whether it is past the limit for its second. */
  holdsBack(perSecond: number, now: number): boolean {
    this.#count(now);
    if (this.#inSecond <= perSecond) return false;
    this.heldBack++;
    return true;
  }

  #count(now: number): void {
    if (now >= this.#secondEnds) {
      this.#secondEnds = now + 1000;
      this.#inSecond = 0;
    }
    this.#total++;
    this.#inSecond++;
  }
}
