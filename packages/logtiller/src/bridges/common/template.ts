import { VARIABLE } from "@logtiller/shared/statements/text";
import { reportFault } from "../../core/faults.ts";

const KINDS = "sdifjoOc";
const PLACEHOLDER = new RegExp(`%[${KINDS}]`);

export function placeholdersIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("%"); at >= 0; at = text.indexOf("%", at + 2)) {
    if (KINDS.includes(text[at + 1] ?? "%")) count++;
  }
  return count;
}

const isObject = (value: unknown) => typeof value === "object" && value !== null;

/**
 * The template of a call whose arguments go to `util.format`; `undefined` where its message says as much. A text that
 * no placeholder takes is part of it, since wrappers pass a prefix and then the real message.
 */
export function templateOfFormat(parameters: readonly unknown[]): string | undefined {
  if (parameters.length < 2) return undefined;
  const [first] = parameters;
  const isFormat = typeof first === "string" && PLACEHOLDER.test(first);
  if (isFormat && parameters.length === 2) return first;
  if (!isFormat && !parameters.some(isObject)) return undefined;
  const words = isFormat ? [first, ...parameters.slice(1 + placeholdersIn(first))] : parameters;
  return words.length === 1
    ? (first as string)
    : words.map((word) => (typeof word === "string" ? word : VARIABLE)).join(" ");
}

/** Reads a call's values without throwing into the application. One that cannot be read has no statement to act on. */
export function readSafely<Content>(read: () => Content): Content | undefined {
  try {
    return read();
  } catch (cause) {
    reportFault(cause);
    return undefined;
  }
}
