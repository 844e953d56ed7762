import type { Service as ApiService } from "@logtiller/shared/api/services";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import { queryOptions } from "@tanstack/react-query";
import { api } from "./client.ts";

/** A service as the API lists it, which also serves wherever a `ServiceRef` is wanted. */
export type Service = ApiService & ServiceRef;

const STATS_INTERVAL_MS = 2000;
const ACTIVITY_INTERVAL_MS = 5000;

export const servicesQuery = queryOptions({
  queryKey: ["services"],
  async queryFn({ signal }): Promise<Service[]> {
    const { services } = await api("GET /services", { signal });
    return services.map((listed) => ({ ...listed, service: listed.name }));
  },
});

export const loggersQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.service, "tree", instance],
    queryFn: ({ signal }) => api("GET $S/loggers", { params: service, query: { instance }, signal }),
    // Comparing ten thousand loggers with the last answer costs more than drawing the visible rows again.
    structuralSharing: false,
  });

export const appendersQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.service, "appenders", instance],
    queryFn: async ({ signal }) =>
      (await api("GET $S/appenders", { params: service, query: { instance }, signal })).appenders,
  });

/** Polled while a component on a visible page uses it. */
export const statsQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["stats", service.environment, service.service, instance],
    queryFn: ({ signal }) => api("GET $S/stats", { params: service, query: { instance }, signal }),
    refetchInterval: STATS_INTERVAL_MS,
    staleTime: STATS_INTERVAL_MS,
    structuralSharing: false,
  });

/** This and the next are polled in the same way, but less often. */
export const overviewQuery = queryOptions({
  queryKey: ["overview"],
  queryFn: ({ signal }) => api("GET /overview", { query: {}, signal }),
  refetchInterval: ACTIVITY_INTERVAL_MS,
  staleTime: 0,
  // A service that was well a while ago must not look well now.
  gcTime: ACTIVITY_INTERVAL_MS,
});

export const activityQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["activity", service.environment, service.service, instance],
    queryFn: ({ signal }) => api("GET $S/activity", { params: service, query: { instance }, signal }),
    refetchInterval: ACTIVITY_INTERVAL_MS,
    staleTime: ACTIVITY_INTERVAL_MS,
  });
