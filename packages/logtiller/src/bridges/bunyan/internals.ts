export const BUNYAN_LEVELS = { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 } as const;
export type BunyanLevel = keyof typeof BUNYAN_LEVELS;

export interface BunyanRecord {
  readonly msg?: string;
  level: number;
  src?: { file?: string | null; line?: number | null; func?: string };
}

/** A child has copies of its parent's entries, with the same `stream`. */
export interface StreamEntry {
  readonly stream: { readonly fd?: number };
  readonly level: number;
  readonly name?: string;
  readonly type?: string;
  readonly path?: string;
}

export type BunyanLogger = Record<BunyanLevel, (this: BunyanLogger, ...parameters: unknown[]) => unknown> & {
  /** The lowest level of its streams. */
  readonly _level: number;
  readonly streams: readonly StreamEntry[];
  /** Its own bindings and its ancestors', after the serializers. */
  readonly fields: Record<string, unknown>;
  readonly serializers?: Record<string, (value: unknown) => unknown> | null;
  readonly src?: boolean;
  child(this: BunyanLogger, bindings: object, simple?: boolean): BunyanLogger;
  addStream(this: BunyanLogger, ...parameters: unknown[]): unknown;
  /** @returns The line of JSON, if a stream wanted one or `onlyText` is set. */
  _emit(this: BunyanLogger, record: BunyanRecord, onlyText?: boolean): string | undefined;
};

/** The module is the class. */
export interface BunyanModule {
  readonly prototype: BunyanLogger;
}

/** Reports each logger that gets a stream of its own, once its constructor has finished. */
export function watchBunyan({ prototype }: BunyanModule, report: (logger: BunyanLogger) => void): void {
  const { addStream } = prototype;
  prototype.addStream = function (...parameters) {
    void Promise.resolve(this).then(report);
    return addStream.apply(this, parameters);
  };
}
