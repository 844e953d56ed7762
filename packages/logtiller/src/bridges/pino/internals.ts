export type LogMethod = (this: PinoLogger, ...parameters: unknown[]) => void;

/** A pino logger, with the state that it keeps behind `pino.symbols`. */
export interface PinoLogger {
  readonly level: string;
  readonly version?: string;
  readonly levels: { readonly values: Record<string, number>; readonly labels: Record<number, string> };
  /** The empty function that pino also uses for every disabled level. */
  readonly silent: LogMethod;
  child(this: PinoLogger, bindings: object, options?: { level?: string }): PinoLogger;
  isLevelEnabled(this: PinoLogger, level: string): boolean;
  // biome-ignore lint/suspicious/noExplicitAny: a symbol found at run time cannot carry the type of its value
  [key: symbol]: any;
}

const NEEDED = [
  "write",
  "asJson",
  "setLevel",
  "levelVal",
  "chindings",
  "stream",
  "hooks",
  "messageKey",
  "mixin",
] as const;
/** Some were added after pino 7. A missing one reads as `undefined`. */
const OPTIONAL = ["levelComp", "errorKey", "msgPrefix", "serializers", "stringifiers"] as const;

export type PinoSymbols = Readonly<Record<(typeof NEEDED | typeof OPTIONAL)[number], symbol>>;

const ABSENT = Symbol("absent");

/** The level methods of a logger, by level name. */
export const methodsOf = (logger: PinoLogger) => logger as unknown as Record<string, LogMethod>;

/**
 * Reads `pino.symbols` off a logger, since each installed copy of pino has its own, and finds the logger's root.
 * @throws TypeError if it is not a pino logger.
 */
export function inspectPino(logger: unknown): { root: PinoLogger; symbols: PinoSymbols } {
  const found = new Map<string | undefined, symbol>();
  let root: unknown;
  for (let holder = logger; typeof holder === "object" && holder; holder = Object.getPrototypeOf(holder)) {
    for (const symbol of Object.getOwnPropertySymbols(holder)) {
      found.set(symbol.description, symbol);
      if (symbol.description === "pino.chindings") root = holder;
    }
  }
  if (NEEDED.some((name) => !found.has(`pino.${name}`))) {
    throw new TypeError("pinoBridge takes a logger made by pino 7 to 10: pinoBridge(pino()).");
  }
  const symbols = [...NEEDED, ...OPTIONAL].map((name) => [name, found.get(`pino.${name}`) ?? ABSENT]);
  return { root: root as PinoLogger, symbols: Object.fromEntries(symbols) };
}

/** Each level's name and rank, a higher one being more severe whatever the logger's `levelComparison`. */
export function rankedLevels(logger: PinoLogger, symbols: PinoSymbols): [string, number][] {
  const direction = logger[symbols.levelComp]?.(2, 1) === false ? -1 : 1;
  return Object.entries(logger.levels.values)
    .filter(([, value]) => Number.isFinite(value))
    .map(([name, value]) => [name, direction * value]);
}

/** By a logger's compiled `redact` paths: whether one begins with `*`. */
const hasWildcard = new WeakMap<object, boolean>();

/** Whether a message reaches the line as it was given, with no serializer, `redact` path or hook that could change it. */
export function keepsMessages(logger: PinoLogger, symbols: PinoSymbols): boolean {
  const key: string = logger[symbols.messageKey];
  const stringifiers = logger[symbols.stringifiers];
  if (!stringifiers || stringifiers[key] || logger[symbols.serializers]?.[key]) return false;
  let wildcard = hasWildcard.get(stringifiers);
  if (wildcard === undefined) {
    wildcard = Object.getOwnPropertySymbols(stringifiers).some((each) => each.description === "pino.wildcardFirst");
    hasWildcard.set(stringifiers, wildcard);
  }
  return !wildcard && !logger[symbols.hooks].streamWrite;
}

/** A view of a logger whose changes neither it nor its listeners notice. */
export function scratchOf(logger: PinoLogger): PinoLogger {
  return Object.create(logger, { emit: { value() {} }, onChild: { value() {} } });
}

/** The methods that pino would give this logger if every level were enabled, its `hooks.logMethod` included. */
export function enabledMethods(logger: PinoLogger, setLevel: LogMethod, symbols: PinoSymbols) {
  const scratch = scratchOf(logger);
  const ranked = rankedLevels(logger, symbols).sort(([, a], [, b]) => a - b);
  scratch[symbols.levelComp] = () => true;
  setLevel.call(scratch, ranked[0]?.[0]);
  return new Map(ranked.map(([name]) => [name, methodsOf(scratch)[name] as LogMethod]));
}
