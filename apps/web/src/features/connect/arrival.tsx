import type { ServiceRef } from "@logtiller/shared/service-ref";
import { useQuery } from "@tanstack/react-query";
import { ArrowRight, CircleCheck } from "lucide-react";
import { Link } from "react-router";
import { servicesQuery } from "../../api/services.ts";
import { plural } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { connectedInstances } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { Spinner } from "../../ui/states.tsx";

/** Notices the service's first connection, even one that ended at once. */
export function Arrival({ environment, service: name }: ServiceRef) {
  const { data: services } = useQuery(servicesQuery);
  const service = services?.find((known) => known.environment === environment && known.name === name);
  const connected = service ? connectedInstances(service).length : 0;
  return (
    <div role="status" className="flex min-h-13 flex-wrap items-center gap-2 rounded-md border bg-sunken px-3 py-2">
      {service ? <CircleCheck className="text-success" /> : <Spinner className="text-faint" />}
      <p className="wrap-anywhere flex-1">
        {!service &&
          `Waiting for ${environment} / ${name}. If the agent cannot connect, it says why on standard error.`}
        {service && connected > 0 && `${name} is connected, with ${plural(connected, "instance")}.`}
        {service && connected === 0 && `${name} has connected before, but is not running now.`}
      </p>
      {service && (
        <Button asChild variant="primary">
          <Link to={pages.service(service)}>
            Open {name} <ArrowRight />
          </Link>
        </Button>
      )}
    </div>
  );
}
