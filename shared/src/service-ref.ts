export interface ServiceRef {
  readonly environment: string;
  readonly service: string;
}

/** For maps and rooms. Names hold no control character, so no two services share a key. */
export function serviceKey({ environment, service }: ServiceRef): string {
  return `${environment}\n${service}`;
}

/** The two names alone, for a query or a message. */
export function serviceRef({ environment, service }: ServiceRef): ServiceRef {
  return { environment, service };
}

/** As people write it: `prod/shop`. */
export function serviceLabel({ environment, service }: ServiceRef): string {
  return `${environment}/${service}`;
}
