import type { ApiAppender, ApiLogger, LoggerList } from "@logtiller/shared/api/loggers";
import { findLevel } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { appendersQuery, loggersQuery } from "../api/services.ts";
import { buildTree } from "./logger-tree.ts";
import { reachedAppenders } from "./reached-appenders.ts";

/** The agent refuses to clear an appender that a locked logger writes to, or to change its filters or layout. */
export interface AppenderLock {
  /** Of the locked loggers that write to it, the one with the lowest level. No threshold may hide its events. */
  logger: ApiLogger;
  /** The loggers that it cannot be detached from. */
  through: Set<LoggerName>;
  /** It is a locked logger's own, so it cannot be attached elsewhere. */
  dedicated: boolean;
}

function lockedAppenders({ loggers, libraries }: LoggerList, appenders: readonly ApiAppender[]) {
  const locks = new Map<string, AppenderLock>();
  const levels = libraries.flatMap((library) => library.levels);
  const rank = ({ effectiveLevel }: ApiLogger) => findLevel(effectiveLevel, levels)?.value ?? 0;
  const relevant = loggers.filter(({ locked, appenders, additivity }) => locked || appenders.length > 0 || !additivity);
  for (const node of buildTree({ loggers: relevant, libraries }).nodes.values()) {
    const logger = node.reported;
    if (!logger?.locked) continue;
    for (const { name: attached, from } of reachedAppenders(node)) {
      if (from.reported?.configuredAppenders?.includes(attached) === false) continue;
      const reached = new Set([attached]);
      for (const name of reached) {
        for (const target of appenders.find((each) => each.name === name)?.appenders ?? []) reached.add(target);
        const lock = locks.get(name) ?? { logger, through: new Set(), dedicated: false };
        if (rank(logger) < rank(lock.logger)) lock.logger = logger;
        if (name === attached) lock.through.add(from.name);
        lock.dedicated ||= Boolean(from.reported?.locked);
        locks.set(name, lock);
      }
    }
  }
  return locks;
}

/** By the appender's name, so that nothing is offered that the agent would refuse. */
export function useLockedAppenders(service: ServiceRef, instance?: string): ReadonlyMap<string, AppenderLock> {
  const { data: list } = useQuery(loggersQuery(service, instance));
  const { data: appenders } = useQuery(appendersQuery(service, instance));
  return useMemo(() => (list ? lockedAppenders(list, appenders ?? []) : new Map()), [list, appenders]);
}
