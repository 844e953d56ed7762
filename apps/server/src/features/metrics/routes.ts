import { collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { Core } from "../../core.ts";
import { route } from "../../http/route.ts";
import { VERSION } from "../../installation.ts";
import { within } from "../../lib/deadline.ts";
import { registry } from "../../lib/instruments.ts";
import type { Feature } from "../feature.ts";

const DATABASE_MS = 3000;

async function readStored({ db }: Core) {
  const [overrides, captures, webhooks] = await Promise.all([
    db.override.groupBy({ by: ["environment", "service"], where: { endedAt: null }, _count: true }),
    db.capture.aggregate({ _count: true, _sum: { bytes: true } }),
    db.webhookDelivery.count(),
  ]);
  return { overrides, captures, webhooks };
}

/** Made anew for each scrape, so that a service that has gone leaves no series behind. */
async function currentState(context: Core): Promise<Registry> {
  const { agents, consoles, cluster, health } = context;
  const state = new Registry();
  const gauge = (name: string, help: string, labelNames: string[] = []) =>
    new Gauge({ name: `logtiller_${name}`, help, labelNames, registers: [state] });
  const byService = ["environment", "service"];

  gauge("build_info", "The server's version.", ["version"]).set({ version: VERSION }, 1);
  gauge("agent_connections", "Agents connected to this server.").set(agents.local.count);
  gauge("console_connections", "Consoles and command lines connected to this server.").set(consoles.count);
  const instances = gauge("instances", "Instances connected to any server.", byService);
  for (const { environment, service } of agents.list()) instances.inc({ environment, service });
  if (cluster.link) gauge("redis_up", "Whether Redis answers.").set(Number(cluster.link.connected));
  gauge("servers_unreachable", "Running servers that this one cannot reach.").set(
    agents.presence.unreachableServerIds().length,
  );

  const stored = await within(DATABASE_MS, readStored(context)).catch(() => undefined);
  gauge("database_up", "Whether the database answered.").set(stored ? 1 : 0);
  gauge("database_writable", "Whether the database stores changes.").set(stored && !health.has("database") ? 1 : 0);
  if (!stored) return state;
  const overrides = gauge("overrides_active", "Overrides in force.", byService);
  for (const { environment, service, _count } of stored.overrides) overrides.set({ environment, service }, _count);
  gauge("captures", "Captures stored.").set(stored.captures._count);
  gauge("capture_bytes", "The size of the stored captures.").set(stored.captures._sum.bytes ?? 0);
  gauge("webhook_pending", "Webhooks not yet delivered.").set(stored.webhooks);
  return state;
}

export const metricsRoutes: Feature = (context) => {
  collectDefaultMetrics({ register: registry });
  // Prometheus keeps "_total" for counters. These are gauges, and only the sums of the ones without the suffix.
  for (const kind of ["handles", "requests", "resources"]) registry.removeSingleMetric(`nodejs_active_${kind}_total`);
  return [
    route({
      method: "get",
      path: "/metrics",
      summary: "Metrics for Prometheus",
      tag: "Operations",
      access: { role: "viewer", in: "server", evenInOutage: true },
      produces: ["text/plain"],
      async handle({ response }) {
        const text = await Registry.merge([await currentState(context), registry]).metrics();
        response.set("Content-Type", registry.contentType).end(text);
      },
    }),
  ];
};
