import type { LoggerList } from "@logtiller/shared/api/loggers";
import { isWithin, type LoggerName } from "@logtiller/shared/logger-names";
import type { JudgedTree } from "@logtiller/shared/rules/level-warnings";
import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { appendersQuery } from "../../api/services.ts";
import { useServiceScope } from "../../service/service-scope.ts";

/** The merged tree as the rule for warnings takes it, narrowed to one logger's ancestors and descendants. */
export function useJudgedTree(list: LoggerList, logger: LoggerName, instance: string | undefined): JudgedTree {
  const { data: appenders } = useQuery(appendersQuery(useServiceScope().service, instance));
  return useMemo(() => {
    const related = list.loggers.filter(({ name }) => isWithin(name, logger) || isWithin(logger, name));
    // For a name that is not in use, the rule suggests one from among all the others.
    const inUse = related.some(({ name }) => isWithin(name, logger) && !list.missingLoggers.includes(name ?? ""));
    // A notice may be another instance's; the page shows those above the tree.
    return { ...list, notices: undefined, loggers: inUse ? related : list.loggers, appenders: appenders ?? [] };
  }, [list, logger, appenders]);
}
