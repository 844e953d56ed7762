import type { LoggerList } from "@logtiller/shared/api/loggers";
import { BUILT_IN_LEVELS, type Level } from "@logtiller/shared/levels";
import type { Capability } from "@logtiller/shared/protocol/version";
import type { Service } from "../api/services.ts";
import { mayOperate } from "./service-scope.ts";

/** These would do nothing for a logger whose events are hidden from the console. */
const FOR_THE_CONSOLE: Capability[] = ["consoleOnly", "flightRecorder"];

/** What this user can do to a logger or an appender. */
export interface Abilities {
  /** Its library's own levels, lowest first. */
  levels: readonly Level[];
  /** Why nothing can be changed. */
  refusal: string | undefined;
  /** Whether the library can, whoever asks. */
  supports(capability: Capability): boolean;
  can(capability: Capability): boolean;
}

export function abilitiesFor(
  service: Service,
  list: LoggerList,
  target: { library?: string; locked?: boolean; hidden?: boolean } = {},
) {
  const library = list.libraries.find(({ name }) => name === target.library) ?? list.libraries[0];
  const refusal = refusalFor(service, list, target.locked);
  const supports = (capability: Capability) => library?.capabilities.includes(capability) ?? false;
  return {
    levels: library?.levels ?? BUILT_IN_LEVELS,
    refusal,
    supports,
    can: (capability) => !refusal && supports(capability) && !(target.hidden && FOR_THE_CONSOLE.includes(capability)),
  } satisfies Abilities;
}

function refusalFor(service: Service, list: LoggerList, locked?: boolean): string | undefined {
  if (list.readOnly) return "The application has made its agent read-only.";
  if (locked) return "The application has locked this logger.";
  return mayOperate(service) ? undefined : "Your role here is viewer. An admin can make you an operator.";
}
