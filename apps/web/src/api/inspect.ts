import type { DifferenceList, Preview, RouteAnswer } from "@logtiller/shared/api/inspect";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Catalog } from "@logtiller/shared/protocol/agent";
import type { Component } from "@logtiller/shared/protocol/common";
import type { Condition } from "@logtiller/shared/protocol/overrides";
import { queryOptions } from "@tanstack/react-query";
import type { ServiceRef } from "../lib/paths.ts";
import { api, serviceRoute } from "./client.ts";

// Each of these asks one instance: the given one, or else any.

export const catalogQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["catalog", service.environment, service.name, instance],
    queryFn: ({ signal }) => api.get<Catalog>(`${serviceRoute(service)}/catalog`, { params: { instance }, signal }),
  });

export const previewQuery = (service: ServiceRef, instance: string | undefined, layout: Component) =>
  queryOptions({
    queryKey: ["preview", service.environment, service.name, instance, layout],
    queryFn: ({ signal }) => api.post<Preview>(`${serviceRoute(service)}/preview`, { instance, layout }, { signal }),
    gcTime: 0,
  });

/** An event that someone misses. */
export interface MissedEvent {
  logger: LoggerName;
  level: string;
  instance?: string;
  message?: string;
  context?: Condition;
}

export const routeQuery = (service: ServiceRef, event: MissedEvent) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.name, "route", event],
    queryFn({ signal }) {
      const params = { ...event, context: event.context && JSON.stringify(event.context) };
      return api.get<RouteAnswer>(`${serviceRoute(service)}/route`, { params, signal });
    },
    gcTime: 0,
  });

export const differencesQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.name, "differences", instance],
    queryFn: ({ signal }) =>
      api.get<DifferenceList>(`${serviceRoute(service)}/differences`, { params: { instance }, signal }),
  });

export const configurationQuery = (service: ServiceRef, instance: string, format: "xml" | "json") =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.name, "configuration", instance, format],
    queryFn: ({ signal }) =>
      api.text(`${serviceRoute(service)}/configuration`, { params: { instance, format }, signal }),
  });
