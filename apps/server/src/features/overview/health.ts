import { SERVICE_STATUSES, type ServiceHealth, total } from "@logtiller/shared/api/overview";
import { compareText } from "../../lib/collections.ts";

/** The recent past that decides the order among services with the same status: two and a half minutes or a little less. */
const LATEST_BUCKETS = 5;

export function statusOf(service: Omit<ServiceHealth, "status">): ServiceHealth["status"] {
  if (service.crashes > 0 || total(service.errors) > 0) return "errors";
  if (service.instances === 0) return "offline";
  if (total(service.warnings) > 0) return "warnings";
  if (!service.complete) return "unknown";
  return total(service.events) > 0 ? "ok" : "quiet";
}

/** Only a tenfold difference counts, so that rows do not swap places under the pointer with every answer. */
const magnitude = (count: number) => (count === 0 ? 0 : String(count).length);

function urgency({ status, crashes, errors, warnings }: ServiceHealth): number[] {
  const trouble = status === "errors" ? errors : warnings;
  const ongoing = total(trouble.slice(-LATEST_BUCKETS)) > 0;
  return [-SERVICE_STATUSES.indexOf(status), Number(crashes > 0), Number(ongoing), magnitude(total(trouble))];
}

export function troubledFirst(services: readonly ServiceHealth[]): ServiceHealth[] {
  return services
    .map((service) => ({ service, urgency: urgency(service) }))
    .sort(
      (a, b) =>
        a.urgency.map((value, index) => (b.urgency[index] ?? 0) - value).find(Boolean) ??
        (compareText(a.service.environment, b.service.environment) || compareText(a.service.name, b.service.name)),
    )
    .map(({ service }) => service);
}
