import { type LogMethod, methodsOf, type PinoLogger } from "./internals.ts";

/** pino formats a message before any hook sees the call, so each enabled method first notes its format string here. */
let noted: string | undefined;

/** The message is the first argument, or the second after an object. Only one with values after it is a format. */
export function noteTemplate(parameters: ArrayLike<unknown>): void {
  const at = typeof parameters[0] === "string" ? 0 : 1;
  const message = parameters.length > at + 1 ? parameters[at] : undefined;
  noted = typeof message === "string" && message.includes("%") ? message : undefined;
}

/** The format string of the call that pino is writing. */
export function takeTemplate(): string | undefined {
  const template = noted;
  noted = undefined;
  return template;
}

function noting(method: LogMethod): LogMethod {
  function log(this: PinoLogger, ...parameters: unknown[]) {
    noteTemplate(parameters);
    return method.apply(this, parameters);
  }
  log.notesTemplate = true;
  return log;
}

/** pino's methods have no properties. One that has is ours already, or a test's mock, which must stay in place. */
function isPinos(method: LogMethod): boolean {
  for (const _ in method) return false;
  return true;
}

type Setter = (logger: PinoLogger, level: string, method: LogMethod) => void;

const assign: Setter = (logger, level, method) => {
  methodsOf(logger)[level] = method;
};

/** Wraps the enabled methods that the logger does not inherit. */
export function noteTemplatesOf(logger: PinoLogger, set: Setter = assign): void {
  for (const level in logger.levels.values) {
    const method = Object.hasOwn(logger, level) ? methodsOf(logger)[level] : undefined;
    if (typeof method === "function" && method !== logger.silent && isPinos(method)) set(logger, level, noting(method));
  }
}
