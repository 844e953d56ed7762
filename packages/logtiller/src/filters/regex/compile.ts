import { describeCause } from "../../core/faults.ts";
import { processWide } from "../../core/process-wide.ts";
import { translateRegex } from "./translate.ts";

/** What is used of re2js's `RE2JS`. */
export interface LinearEngine {
  compile(source: string): { test(text: string): boolean; programSize(): number };
}

/** Time is linear in the text, but also in the compiled program, which counted repeats multiply. */
const LINEAR_LIMITS = { length: 1000, instructions: 2000 } as const;

const linear = processWide<{ engine?: LinearEngine }>("linearRegex", () => ({}));

/** The agent calls this before it applies a filter from the console. The library itself never loads re2js. */
export function provideLinearEngine(engine: LinearEngine): void {
  linear.engine = engine;
}

function compileLinear(pattern: string): { test(text: string): boolean } {
  if (pattern.length > LINEAR_LIMITS.length) throw new Error(`it has more than ${LINEAR_LIMITS.length} characters`);
  if (!linear.engine) throw new Error("the linear-time engine is not loaded");
  const expression = linear.engine.compile(translateRegex(pattern, "re2").source);
  if (expression.programSize() > LINEAR_LIMITS.instructions) throw new Error("it repeats too much");
  return expression;
}

function compileNative(pattern: string): RegExp {
  const { source, ignoreCase } = translateRegex(pattern, "javascript");
  return new RegExp(source, ignoreCase ? "iu" : "u");
}

/**
 * Whether a .NET regular expression matches anywhere in a text. `linear` is for one that the application did not write.
 * @throws SyntaxError that says why it cannot be used.
 */
export function compileRegex(pattern: string, options: { readonly linear: boolean }): (text: string) => boolean {
  try {
    const expression = options.linear ? compileLinear(pattern) : compileNative(pattern);
    return (text) => expression.test(text);
  } catch (cause) {
    // The engines quote the translation, which the user has never seen.
    const message = cause instanceof SyntaxError ? cause.message.replace(/^.*\/i?u: /s, "") : describeCause(cause);
    const reason = message.replace(/^error parsing regexp: ([^:]*).*/s, "$1");
    throw new SyntaxError(`The regular expression ${pattern.slice(0, 100)} cannot be used: ${reason}.`, { cause });
  }
}
