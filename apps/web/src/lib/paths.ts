import type { ServiceRef } from "@logtiller/shared/service-ref";

export type Params = Record<string, string | number | boolean | null | undefined>;

/** A path with its values escaped, so that a name with a slash stays one segment. */
function path(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** `?a=1`, without the absent ones. The empty string is kept: it is a logger's name. */
export function queryString(params: Params = {}): string {
  const search = new URLSearchParams();
  for (const [key, value] of Object.entries(params)) {
    if (value !== undefined && value !== null) search.set(key, String(value));
  }
  return search.size > 0 ? `?${search}` : "";
}

export type ServiceSection = "appenders" | "buffers" | "instances" | "changes";

/** The console's own pages. */
export const pages = {
  service: ({ environment, service }: ServiceRef, params?: Params) =>
    path`/services/${environment}/${service}` + queryString(params),
  section: ({ environment, service }: ServiceRef, section: ServiceSection, params?: Params) =>
    path`/services/${environment}/${service}/${section}` + queryString(params),
  search: (environment: string, params?: Params) => path`/environments/${environment}/search` + queryString(params),
  capture: (id: string) => path`/captures/${id}`,
  overview: "/",
  captures: "/captures",
  overrides: "/overrides",
  audit: "/audit",
  connect: "/connect",
  settings: "/settings",
};
