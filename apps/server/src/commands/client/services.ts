import { describeLibraries, type Service } from "@logtiller/shared/api/services";
import { groupBy } from "../../lib/collections.ts";
import { targetLabel } from "./arguments.ts";
import { EXIT } from "./failure.ts";
import type { Client } from "./run.ts";
import { clean, onInstances, remark, table } from "./terminal.ts";

const label = ({ environment, name }: Service) => clean(targetLabel({ environment, service: name }));

function serviceRow(service: Service): string[] {
  const connected = service.instances.filter((instance) => instance.connected).length;
  const crashed = service.instances.filter((instance) => instance.crashCaptureId).length;
  return [label(service), String(connected), String(crashed), String(service.activeOverrides)];
}

function instanceRows(service: Service): string[][] {
  return service.instances.map(
    ({ id, connected, crashCaptureId, runtime, startedAt, applicationVersion, libraries }) => [
      label(service),
      clean(id),
      connected ? "connected" : crashCaptureId ? "crashed" : "gone",
      clean(runtime),
      startedAt,
      clean(applicationVersion ?? ""),
      clean(describeLibraries(libraries)),
    ],
  );
}

function remarkOnNotices(service: Service): void {
  const notices = service.instances.flatMap(({ id, notices }) => notices.map(({ message }) => ({ id, message })));
  for (const [message, alike] of groupBy(notices, (notice) => notice.message)) {
    remark(`Notice for ${label(service)} ${onInstances(alike.map(({ id }) => id))}: ${message}`);
  }
}

export async function listServices({ api, paint, show }: Client, options: { instances?: boolean }): Promise<number> {
  const answer = await api.get<{ services: Service[] }>("services");
  const [head, rows] = options.instances
    ? [
        ["SERVICE", "INSTANCE", "STATE", "RUNTIME", "STARTED", "VERSION", "LIBRARIES"],
        answer.services.flatMap(instanceRows),
      ]
    : [["SERVICE", "CONNECTED", "CRASHED", "OVERRIDES"], answer.services.map(serviceRow)];
  if (answer.services.length === 0) remark("No services yet.");
  await show(answer, () => (rows.length ? table([head.map((title) => paint("bold", title)), ...rows]) : ""));
  for (const service of answer.services) remarkOnNotices(service);
  return EXIT.ok;
}
