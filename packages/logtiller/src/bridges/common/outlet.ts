import type { Level } from "@logtiller/shared/levels";

/** A stream, transport or appender of another library, which the console shows as an appender. */
export interface Outlet {
  readonly name: string;
  readonly type: string;
  /** Only options that are known to hold no secret. */
  readonly options: Record<string, unknown>;
  /** The level that the application gave it. */
  readonly threshold?: Level;
  /** The outlets that it passes events on to. */
  readonly forwardsTo?: string[];
  /** Events since the counts were last taken. */
  events: number;
}

/** Hands out names such as `file`, `file-2` and `file-3`. */
export class OutletNames {
  private readonly taken = new Set<string>();

  take(wanted: string): string {
    const stem = wanted.slice(0, 190);
    let name = stem;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}-${count}`;
    this.taken.add(name);
    return name;
  }

  release(name: string): void {
    this.taken.delete(name);
  }
}
