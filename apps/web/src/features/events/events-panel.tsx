import type { LoggerName } from "@logtiller/shared/logger-names";
import { EventViewer } from "./event-viewer.tsx";

interface EventsPanelProps {
  environment: string;
  service: string;
  /** With its descendants; the root stands for every event. */
  logger: LoggerName;
  instance?: string;
}

/** The events of the logger selected on a service's page. */
export function EventsPanel({ logger, ...scope }: EventsPanelProps) {
  return <EventViewer {...scope} logger={logger ?? undefined} />;
}
