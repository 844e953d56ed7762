/** How much work to do: everything, or just enough for a first look. */
export interface Effort {
  readonly quick: boolean;
}

/** One side of a comparison. Each measurement runs in new processes, and throws if their output is wrong. */
export interface Contender {
  readonly name: string;
  /** By the names in the row's `units`. A measure that has a target is a cost: lower is better. */
  measure(effort: Effort): Promise<Record<string, number>>;
}

export type Target = { readonly measure: string; readonly subject: string } & (
  | { /** The best of these is the peer. */ readonly beside: readonly string[]; readonly costAtMost: number }
  | { readonly beside: readonly string[]; readonly speedAtLeast: number }
  | { readonly valueAtMost: number }
);

export interface Row {
  readonly id: string;
  readonly work: string;
  /** Too long for a run of all the rows. */
  readonly onlyByName?: boolean;
  /** The unit of each measure. */
  readonly units: Readonly<Record<string, string>>;
  readonly contenders: readonly Contender[];
  readonly targets: readonly Target[];
  /** Rounds in a full run and a quick one. With none, a quick run leaves the row out. */
  readonly rounds: { readonly full: number; readonly quick: number };
}

/** Thrown by a contender that cannot run on this machine or in this mode. */
export class Unavailable extends Error {}
