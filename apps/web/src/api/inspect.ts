import type { AgentRequests, Catalog } from "@logtiller/shared/protocol/agent";
import type { Component } from "@logtiller/shared/protocol/common";
import { queryOptions } from "@tanstack/react-query";
import type { ServiceRef } from "../lib/paths.ts";
import { api, serviceRoute } from "./client.ts";

export const catalogQuery = (service: ServiceRef, instance?: string) =>
  queryOptions({
    queryKey: ["catalog", service.environment, service.name, instance],
    queryFn: ({ signal }) => api.get<Catalog>(`${serviceRoute(service)}/catalog`, { params: { instance }, signal }),
  });

export const previewQuery = (service: ServiceRef, instance: string | undefined, layout: Component) =>
  queryOptions({
    queryKey: ["preview", service.environment, service.name, instance, layout],
    queryFn: ({ signal }) =>
      api.post<AgentRequests["preview"]["answer"]>(
        `${serviceRoute(service)}/preview`,
        { instance, layout },
        { signal },
      ),
    gcTime: 0,
  });
