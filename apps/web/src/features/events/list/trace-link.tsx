import type { ApiEvent } from "@logtiller/shared/api/events";
import { traceLink } from "@logtiller/shared/traces";
import { useQuery } from "@tanstack/react-query";
import { ExternalLink } from "lucide-react";
import { environmentsQuery } from "../../../api/environments.ts";
import { Button } from "../../../ui/button.tsx";
import { useEventActions } from "./event-actions.ts";

/** Nothing, unless the event has a trace and its environment a tracing UI. */
export function TraceLink({ event }: { event: ApiEvent }) {
  const { scope } = useEventActions();
  const environment = useQuery(environmentsQuery).data?.find(({ name }) => name === scope.environment);
  const href = traceLink(environment?.policy.traceUrl, event.properties);
  if (!href) return null;
  return (
    <Button variant="ghost" size="sm" asChild>
      <a href={href} target="_blank" rel="noopener noreferrer">
        <ExternalLink /> Open trace
      </a>
    </Button>
  );
}
