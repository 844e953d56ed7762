import type { Notice } from "@logtiller/shared/protocol/tree";
import { discoveryNotices } from "../discovered.ts";
import { RANK, rankOf } from "../source.ts";
import type { Survey } from "./survey.ts";

const HOW_TO_BRIDGE =
  "Start it with --import logtiller/register, which finds pino, winston, log4js, bunyan, debug, NestJS's logger and " +
  "console. A library that is bundled into the application has to be passed to startAgent as a bridge.";

const NO_LIBRARY: Notice = {
  code: "no-library",
  message: `No logging library is bridged in this process so far, so a level has no effect. ${HOW_TO_BRIDGE}`,
};

const ONLY_CONSOLE: Notice = {
  code: "only-console",
  message:
    "Only console output was found, and console has no levels to turn on. If the application has a logging library, " +
    "it is bundled or not one that the agent knows. Pass a bundled one to startAgent as a bridge.",
};

const UNNAMED_LOGGERS: Notice = {
  code: "unnamed-loggers",
  message:
    "The application logs through one unnamed logger, so a level can only be set for all of it. " +
    "Set LOGTILLER_NAMES=files to get a logger for each source file.",
};

function leadNotice(survey: Survey, namesFiles: boolean): Notice | undefined {
  const { first, libraries } = survey;
  if (first.library === "logtiller") return libraries.isNativeUsed ? undefined : NO_LIBRARY;
  if (rankOf(first) === RANK.console) return ONLY_CONSOLE;
  const { loggers, unborn } = survey.treeOf(first);
  const isLone = loggers.every(({ name }) => name === null || unborn?.has(name));
  return rankOf(first) === RANK.logging && isLone && !namesFiles ? UNNAMED_LOGGERS : undefined;
}

/** What limits this instance, for the operator. */
export function noticesOf(survey: Survey, namesFiles: boolean): Notice[] {
  const lead = leadNotice(survey, namesFiles);
  return [...(lead ? [lead] : []), ...discoveryNotices()];
}
