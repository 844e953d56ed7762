import type { Level } from "@logtiller/shared/levels";
import type { Vocabulary } from "@logtiller/shared/query/complete";
import { useQueries, useQuery } from "@tanstack/react-query";
import { loggersQuery, servicesQuery, statsQuery } from "../../../api/services.ts";
import type { Scope } from "../scope.ts";
import { eventsOf, type Row } from "../stream/rows.ts";
import { flattenProperties } from "../text/properties.ts";

const MOST_SERVICES = 20;
const SAMPLED_ROWS = 200;
/** Offered before the rest. */
const USUAL_LEVELS = ["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"];

export interface Words {
  vocabulary: Vocabulary;
  levels: Level[];
}

const distinct = (names: (string | null)[]) => [...new Set(names)].filter((name) => name !== null).sort();

/** Gathers, when asked, what the box can complete: from the services in scope, and from the events on the page. */
export function useVocabulary(scope: Scope, rows: () => readonly Row[], enabled: boolean): () => Words {
  const { data: all = [] } = useQuery(servicesQuery);
  const services = all
    .filter(({ environment, name }) => environment === scope.environment && name === (scope.service ?? name))
    .slice(0, scope.capture === undefined ? MOST_SERVICES : 0);
  const trees = useQueries({ queries: services.map((service) => ({ ...loggersQuery(service), enabled })) });
  const stats = useQueries({
    queries: services.map((service) => ({ ...statsQuery(service), enabled, refetchInterval: false as const })),
  });

  return () => {
    const events = eventsOf(rows().slice(-SAMPLED_ROWS));
    const levels = [
      ...trees.flatMap(({ data }) => data?.libraries.flatMap((library) => library.levels) ?? []),
      ...events.map((event) => ({ name: event.level.toUpperCase(), value: event.levelValue })),
    ].sort((a, b) => a.value - b.value);
    const vocabulary = {
      levels: [...new Set([...USUAL_LEVELS, ...levels.map((level) => level.name)])],
      loggers: distinct([
        ...trees.flatMap(({ data }) => data?.loggers.map((logger) => logger.name) ?? []),
        ...events.map((event) => event.logger),
      ]),
      propertyKeys: distinct([
        ...stats.flatMap(({ data }) => data?.propertyKeys ?? []),
        ...events.flatMap((event) => flattenProperties(event.properties, 30).map(({ key }) => key)),
      ]),
      instances: distinct([
        ...services.flatMap((service) => service.instances.filter((one) => one.connected).map(({ id }) => id)),
        ...events.map((event) => event.instance),
      ]),
    };
    return { vocabulary, levels };
  };
}
