/** winston's own keys on an entry: its level before any colouring, and its finished line. */
export const LEVEL: unique symbol = Symbol.for("level");
export const MESSAGE: unique symbol = Symbol.for("message");

export interface Info {
  [LEVEL]?: string;
  [MESSAGE]?: unknown;
  [key: string | symbol]: unknown;
}

export interface Format {
  transform(info: Info, options: unknown): Info | false;
  readonly options?: unknown;
}

export interface Transport {
  level?: string;
  silent?: boolean;
  readonly name?: string;
  readonly filename?: string;
  readonly format?: Format;
  /** The first logger that it was added to, whose level it follows when it has none. */
  readonly parent?: WinstonLogger | null;
  log(info: Info, ...rest: unknown[]): unknown;
  _write(info: Info, encoding: unknown, done: () => void): unknown;
  _accept(write: { chunk: Info }): boolean;
}

export interface WinstonLogger {
  readonly level: string;
  /** A lower number is more severe. */
  readonly levels: Record<string, number>;
  readonly transports: readonly Transport[];
  readonly defaultMeta?: object | null;
  readonly _writableState: object;
  readonly _readableState: { readonly pipes: unknown };
  silent?: boolean;
  child(this: WinstonLogger, bindings: object): WinstonLogger;
  log(this: WinstonLogger, ...parameters: unknown[]): unknown;
  isLevelEnabled(this: WinstonLogger, level: string): boolean;
  write(info: Info, ...rest: unknown[]): unknown;
  configure(this: WinstonLogger, options?: unknown): unknown;
  push(info: Info | false | null, ...rest: unknown[]): unknown;
  _transform(info: Info, encoding: unknown, done: () => void): unknown;
}

/**
 * The logger that owns the transports. A child, or the `winston` module for its default logger, leads to it too.
 * @throws TypeError
 */
export function rootOf(logger: unknown): WinstonLogger {
  const given = logger as Partial<WinstonLogger & { createLogger: unknown }> | undefined;
  let root = given?.createLogger ? (given as WinstonLogger).child({}) : given;
  while (root && !Object.hasOwn(root, "_writableState")) root = Object.getPrototypeOf(root);
  if (!root?.levels || !Array.isArray(root.transports)) {
    throw new TypeError("winstonBridge takes a logger made by winston 3: winstonBridge(winston.createLogger()).");
  }
  return root as WinstonLogger;
}
