import { nameSchema } from "@logtiller/shared/api/access";
import type { Policy } from "@logtiller/shared/api/services";
import { formatDuration } from "@logtiller/shared/duration";
import { validate } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { audited } from "../audit/record.ts";
import type { Feature } from "../feature.ts";
import { policyOf, toPolicy } from "./policies.ts";

const tag = "Environments";

function describe({ requireReason, maxTtlMs }: Policy): string {
  const duration = maxTtlMs === null ? "may last any time" : `last at most ${formatDuration(maxTtlMs)}`;
  return `${requireReason ? "need a" : "need no"} reason and ${duration}`;
}

export const policyRoutes: Feature = (context) => [
  route({
    ...endpoint("GET /environments"),
    summary: "List the environments, with their rules for overrides",
    tag,
    access: { role: "viewer", in: "anywhere" },
    async handle({ caller }) {
      const policies = await context.db.environmentPolicy.findMany();
      const services = await context.db.service.findMany({ select: { environment: true, name: true } });
      const visible = [...policies.map(({ environment }) => ({ environment, name: null })), ...services].filter(
        ({ environment, name }) => caller.may("viewer", { environment, service: name }),
      );
      const names = [...new Set(visible.map(({ environment }) => environment))].sort();
      return {
        environments: names.map((name) => ({
          name,
          policy: toPolicy(policies.find((row) => row.environment === name)),
        })),
      };
    },
  }),
  route({
    ...endpoint("GET /environments/:environment/policy"),
    summary: "An environment's rules for overrides",
    tag,
    access: { role: "viewer", in: "environment" },
    handle: ({ params }) => policyOf(context.db, params.environment),
  }),
  route({
    ...endpoint("PUT /environments/:environment/policy"),
    summary: "Require a reason for overrides, cap their duration, or link traces to a tracing UI",
    description: "Needs the admin role for the whole environment. Overrides that are already active stay as they are.",
    tag,
    access: { role: "admin", in: "environment" },
    async handle({ params, body, caller }) {
      const environment = validate(nameSchema, params.environment, "environment");
      caller.require("admin", { environment });
      const saved = await audited(context, async (tx, audit) => {
        const before = await policyOf(tx, environment);
        const { requireReason, maxTtlMs, traceUrl } = body;
        const rules = { requireReason, maxTtlSeconds: maxTtlMs && maxTtlMs / 1000, traceUrl };
        const after = toPolicy(
          await tx.environmentPolicy.upsert({
            where: { environment },
            create: { environment, ...rules },
            update: rules,
          }),
        );
        const links = after.traceUrl === before.traceUrl ? "" : `, and traces link to ${after.traceUrl ?? "nothing"}`;
        const summary = `Overrides in ${environment} now ${describe(after)}${links}`;
        await audit({ actor: caller.name, action: "policy.changed", environment, summary, before, after });
        return after;
      });
      context.consoles.notify({ topic: "services", environment });
      return saved;
    },
  }),
];
