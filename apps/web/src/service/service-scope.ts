import type { Capability } from "@logtiller/shared/protocol/version";
import { createContext, use } from "react";
import type { Service } from "../api/services.ts";

/** What a service's pages look at: the service, or one of its instances. */
export interface ServiceScope {
  service: Service;
  instance: string | undefined;
}

export const ServiceContext = createContext<ServiceScope | undefined>(undefined);

export const useServiceScope = () => use(ServiceContext) as ServiceScope;

/** A service may have thousands, which no list draws at once. */
export const MOST_INSTANCES_LISTED = 200;

export const connectedInstances = (service: Service) => service.instances.filter((instance) => instance.connected);

export const mayOperate = (service: Service | undefined) => service !== undefined && service.role !== "viewer";

/** The connected instances in scope that can do something, or all of them. */
export function instancesInScope({ service, instance }: ServiceScope, capability?: Capability) {
  return connectedInstances(service).filter(
    ({ id, capabilities }) => (!instance || id === instance) && (!capability || capabilities.includes(capability)),
  );
}

/** The server's own log, which is there before any application is. */
export const isServerItself = ({ environment, name }: Pick<Service, "environment" | "name">) =>
  environment === "logtiller" && name === "server";
