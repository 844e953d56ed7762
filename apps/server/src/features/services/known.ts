import { type ServiceRef, serviceKey } from "@logtiller/shared/service-ref";
import type { Core } from "../../core.ts";
import { compareText, groupBy } from "../../lib/collections.ts";

/** In alphabetical order. A connected service is among them even while the database takes no writes. */
export async function knownServices({ db, agents }: Core, only?: Partial<ServiceRef>): Promise<ServiceRef[]> {
  const stored = await db.service.findMany({ where: { environment: only?.environment, name: only?.service } });
  const connected = agents.presence
    .services()
    .filter(
      ({ environment, service }) =>
        environment === (only?.environment ?? environment) && service === (only?.service ?? service),
    );
  const known = [...stored.map(({ environment, name }) => ({ environment, service: name })), ...connected];
  return [...groupBy(known, serviceKey).values()]
    .map(([service]) => service)
    .sort((a, b) => compareText(a.environment, b.environment) || compareText(a.service, b.service));
}
