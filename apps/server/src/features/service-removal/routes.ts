import { serviceLabel } from "@logtiller/shared/service-ref";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { audited } from "../audit/record.ts";
import type { Feature } from "../feature.ts";
import type { Overrides } from "../overrides/overrides.ts";
import type { Registry } from "../services/registry.ts";

export const serviceRemovalRoutes: Feature<{ registry: Registry; overrides: Overrides }> = (context) => [
  route({
    ...endpoint("DELETE $S"),
    summary: "Remove a retired service",
    description: "Ends its overrides. Its audit entries and captures stay. 409 while an instance is connected.",
    tag: "Services",
    access: { role: "admin", in: "service" },
    async handle({ caller, service }) {
      const { agents, consoles, overrides, registry } = context;
      const label = serviceLabel(service);
      const requireStopped = () => {
        const [connected] = agents.presence.of(service);
        if (connected)
          throw new HttpProblem(409, `${label} is still running: ${connected.id} is connected. Stop it first.`);
      };

      requireStopped();
      await overrides.resetAll(service, caller, "The service was removed");
      // An instance that has only just gone is stored a moment later, which would bring it back after the removal.
      await Promise.all([registry.flushAll(), overrides.flushHoldings()]);
      await audited(context, async (tx, audit) => {
        // Deleting the row first makes concurrent changes to its overrides wait.
        await tx.service.deleteMany({ where: { environment: service.environment, name: service.service } });
        requireStopped();
        if (await tx.override.count({ where: { ...service, endedAt: null } })) {
          throw new HttpProblem(409, `Somebody has just made an override on ${label}. Try again.`);
        }
        await tx.instance.deleteMany({ where: service });
        await tx.holding.deleteMany({ where: service });
        await audit({
          ...service,
          actor: caller.name,
          action: "service.removed",
          summary: `Removed the service ${label}`,
        });
      });
      registry.forget(service);
      consoles.notify({ topic: "services", ...service });
    },
  }),
];
