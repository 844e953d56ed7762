import { formatWithOptions, stripVTControlCharacters } from "node:util";
import { templateOfFormat } from "../common/template.ts";

export type Log = (...parts: unknown[]) => unknown;

export interface Instance extends Log {
  readonly namespace: string;
  enabled: boolean;
  readonly useColors: boolean;
  log?: Log;
}

/** One installed copy of `debug`. */
export interface DebugModule {
  (namespace: string): Instance;
  /** From version 4.3.2 on. */
  namespaces?: unknown;
  /** From version 3 to 4.1. */
  readonly instances?: readonly Instance[];
  readonly inspectOpts?: object;
  log: Log;
  /** Gets the first argument of each enabled call. */
  coerce(first: unknown): unknown;
  enable(namespaces: unknown): void;
  enabled(namespace: string): boolean;
  init(instance: Instance): void;
  formatArgs(this: Instance, parts: unknown[]): void;
}

export const isDebugModule = (copy: DebugModule): boolean =>
  typeof copy === "function" && [copy.formatArgs, copy.init, copy.enabled].every((each) => typeof each === "function");

/** Whether the copy is older than 4.2, and so decides once, as it makes an instance, whether that is enabled. */
export function decidesOnce(copy: DebugModule): boolean {
  return !("namespaces" in copy) && !("destroy" in copy) && !/defineProperty/.test(String(copy));
}

/** An ISO time, or in version 2 a UTC one. */
const TIME = /^(?:\d{4}-\S+Z|\w{3}, \d\d \w{3} \d{4} \S+ GMT) /;

/** A line without the time, namespace and colours that `debug` put around it. */
export function messageOf(parts: unknown[], { namespace, useColors }: Instance, options: object = {}): string {
  const written = formatWithOptions(options, ...parts);
  const line = written.includes("\u001b") ? stripVTControlCharacters(written) : written;
  if (useColors) return line.replaceAll(`  ${namespace} `, "").replace(/ \+\d+\w+$/, "");
  const undated = line.replace(TIME, "");
  return undated.startsWith(`${namespace} `) ? undated.slice(namespace.length + 1) : undated;
}

/**
 * @param first The call's first argument.
 * @param parts Its arguments once `debug` has filled in its own placeholders, such as `%o`.
 */
export function templateOf(first: unknown, parts: readonly unknown[]): string | undefined {
  if (typeof first !== "string") return undefined;
  return first === parts[0] ? templateOfFormat(parts) : first;
}

const WATCHED = Symbol.for("logtiller.debug.watched");

/** Instances that modules make as they load are among the first. */
const EARLY_INSTANCES = 5000;

/** Has a copy's first instances remembered, for an agent that starts later: `debug` keeps no list of them. */
export function watchDebug(copy: DebugModule, remember: (instance: Instance) => void): void {
  if (WATCHED in copy) return;
  Object.defineProperty(copy, WATCHED, { value: true });
  const { init } = copy;
  let instances = 0;
  copy.init = function (instance) {
    init.call(this, instance);
    if (++instances <= EARLY_INSTANCES) remember(instance);
  };
}
