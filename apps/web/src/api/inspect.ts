import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Component } from "@logtiller/shared/protocol/common";
import type { Condition } from "@logtiller/shared/protocol/overrides";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import { queryOptions } from "@tanstack/react-query";
import { api, apiText } from "./client.ts";

// Each of these asks one instance: the given one, or else any.

export const catalogQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["catalog", service.environment, service.service, instance],
    queryFn: ({ signal }) => api("GET $S/catalog", { params: service, query: { instance }, signal }),
  });

export const previewQuery = (service: ServiceRef, instance: string | undefined, layout: Component) =>
  queryOptions({
    queryKey: ["preview", service.environment, service.service, instance, layout],
    queryFn: ({ signal }) => api("POST $S/preview", { params: service, body: { instance, layout }, signal }),
    gcTime: 0,
  });

/** An event that an operator expects to see and does not. */
export interface MissedEvent {
  logger: LoggerName;
  level: string;
  instance?: string;
  message?: string;
  context?: Condition;
}

export const routeQuery = (service: ServiceRef, event: MissedEvent) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.service, "route", event],
    queryFn({ signal }) {
      const query = { ...event, context: event.context && JSON.stringify(event.context) };
      return api("GET $S/route", { params: service, query, signal });
    },
    gcTime: 0,
  });

export const differencesQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.service, "differences", instance],
    queryFn: ({ signal }) => api("GET $S/differences", { params: service, query: { instance }, signal }),
  });

export const configurationQuery = (service: ServiceRef, instance: string, format: "xml" | "json") =>
  queryOptions({
    queryKey: ["loggers", service.environment, service.service, "configuration", instance, format],
    queryFn: ({ signal }) => apiText("GET $S/configuration", { params: service, query: { instance, format }, signal }),
  });
