import type { ApiAppender, LoggerList, ServiceStats } from "@logtiller/shared/api/loggers";
import type { Service } from "@logtiller/shared/api/services";
import { queryOptions } from "@tanstack/react-query";
import type { ServiceRef } from "../lib/paths.ts";
import { api, serviceRoute } from "./client.ts";

const STATS_INTERVAL_MS = 2000;

export const servicesQuery = queryOptions({
  queryKey: ["services"],
  queryFn: async ({ signal }) => (await api.get<{ services: Service[] }>("/services", { signal })).services,
});

export const loggersQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.name, "tree", instance],
    queryFn: ({ signal }) => api.get<LoggerList>(`${serviceRoute(service)}/loggers`, { params: { instance }, signal }),
    // Comparing ten thousand loggers with the last answer costs more than drawing the visible rows again.
    structuralSharing: false,
  });

export const appendersQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.name, "appenders", instance],
    queryFn: async ({ signal }) => {
      const route = `${serviceRoute(service)}/appenders`;
      return (await api.get<{ appenders: ApiAppender[] }>(route, { params: { instance }, signal })).appenders;
    },
  });

/** Polled while a component on a visible page uses it. */
export const statsQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["stats", service.environment, service.name, instance],
    queryFn: ({ signal }) => api.get<ServiceStats>(`${serviceRoute(service)}/stats`, { params: { instance }, signal }),
    refetchInterval: STATS_INTERVAL_MS,
    staleTime: STATS_INTERVAL_MS,
    structuralSharing: false,
  });
