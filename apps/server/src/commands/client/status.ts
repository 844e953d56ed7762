import type { AnswerOf } from "@logtiller/shared/api/endpoints";
import { describeHealth, type Overview, type ServiceHealth, total } from "@logtiller/shared/api/overview";
import { ROOT_LABEL, type Scope, scopeRoute, type Target, targetLabel } from "./arguments.ts";
import { EXIT } from "./failure.ts";
import type { Client } from "./run.ts";
import { clean, remark, type Style, table } from "./terminal.ts";

const STYLES: Partial<Record<ServiceHealth["status"], Style>> = { errors: "red", warnings: "yellow", ok: "green" };

const label = ({ environment, name }: ServiceHealth) => clean(targetLabel({ environment, service: name }));

async function showServices({ api, paint, show }: Client, environment?: string): Promise<number> {
  const overview = await api.get<Overview>("overview", { environment });
  const rows = overview.services.map((health) => [
    label(health),
    paint(STYLES[health.status], describeHealth(health, overview.time)),
    ...[health.errors, health.warnings, health.events].map((counts) => total(counts) + (health.complete ? "" : "+")),
    ...[health.instances, health.crashes, health.activeOverrides].map(String),
  ]);
  const head = ["SERVICE", "STATUS", "ERRORS", "WARNINGS", "EVENTS", "CONNECTED", "CRASHED", "OVERRIDES"];
  if (rows.length === 0) remark(environment === undefined ? "No services yet." : `No services in ${environment}.`);
  await show(overview, () => (rows.length > 0 ? table([head.map((title) => paint("bold", title)), ...rows]) : ""));
  for (const health of overview.services) {
    for (const { message } of health.notices) remark(`Notice for ${label(health)}: ${message}`);
  }
  return overview.services.every(({ complete }) => complete) ? EXIT.ok : EXIT.partial;
}

async function showLoggers({ api, paint, show }: Client, target: Target): Promise<number> {
  const activity = await api.get<AnswerOf<"GET $S/activity">>(`${scopeRoute(target)}/activity`);
  const { loggers, notices } = activity;
  const rows = loggers.map(({ name, errors, warnings }) => [clean(name ?? ROOT_LABEL), `${errors}`, `${warnings}`]);
  const head = ["LOGGER", "ERRORS", "WARNINGS"].map((title) => paint("bold", title));
  if (rows.length === 0 && notices.length === 0) remark(`No errors or warnings since ${activity.start}.`);
  await show(activity, () => (rows.length > 0 ? table([head, ...rows]) : ""));
  for (const { message } of notices) remark(message);
  return notices.length === 0 ? EXIT.ok : EXIT.partial;
}

/** The health of the services, or of one service's loggers. */
export function showStatus(client: Client, scope: Scope | undefined): Promise<number> {
  if (scope?.service === undefined) return showServices(client, scope?.environment);
  return showLoggers(client, { ...scope, service: scope.service });
}
