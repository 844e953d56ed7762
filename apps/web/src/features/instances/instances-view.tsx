import { describeLibraries, type Instance } from "@logtiller/shared/api/services";
import { useQuery } from "@tanstack/react-query";
import { ServerOff } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "react-router";
import { statsQuery } from "../../api/services.ts";
import { formatCount, formatList } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { MOST_INSTANCES_LISTED, useServiceScope } from "../../service/service-scope.ts";
import { Badge } from "../../ui/badge.tsx";
import { SearchInput } from "../../ui/input.tsx";
import { EmptyState, Notice } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { Ago } from "../../ui/time.tsx";

const COLUMNS = [
  "Instance",
  "State",
  "Version",
  "Libraries",
  "Host",
  "Process",
  "Runtime",
  "Agent",
  "Started",
  "Last seen",
];

function mentions({ id, host, applicationVersion }: Instance, text: string): boolean {
  return `${id} ${host} ${applicationVersion ?? ""}`.toLowerCase().includes(text.trim().toLowerCase());
}

export function InstancesView() {
  const { service } = useServiceScope();
  const { data: stats } = useQuery(statsQuery(service));
  const [wanted, setWanted] = useState("");
  if (service.instances.length === 0) {
    return (
      <EmptyState icon={ServerOff} title="No instance has been here lately">
        Start the application, and it appears within seconds.
      </EmptyState>
    );
  }
  const instances = service.instances.toSorted(
    (a, b) => Number(b.connected) - Number(a.connected) || b.startedAt.localeCompare(a.startedAt),
  );
  const notices = new Map<string, string[]>();
  for (const { id, notices: own } of instances) {
    for (const { message } of own) notices.get(message)?.push(id) ?? notices.set(message, [id]);
  }
  const silent = new Set(stats?.unanswered);
  const isTroubled = ({ id, crashCaptureId }: Instance) => Number(silent.has(id) || crashCaptureId !== null);
  const many = instances.length > MOST_INSTANCES_LISTED;
  const found = many
    ? instances.filter((instance) => mentions(instance, wanted)).sort((a, b) => isTroubled(b) - isTroubled(a))
    : instances;
  const listed = found.slice(0, MOST_INSTANCES_LISTED);
  return (
    <>
      {stats?.faults.slice(0, 3).map(({ instance, time, message }) => (
        <Notice key={instance + time + message} banner tone="warning">
          <span className="font-mono">{instance}</span> reported <Ago time={time} />: {message}
        </Notice>
      ))}
      {[...notices].map(([message, ids]) => (
        <Notice key={message} banner tone="warning">
          On {formatList(ids)}: {message}
        </Notice>
      ))}
      {many && (
        <div className="flex shrink-0 flex-wrap items-center gap-x-3 gap-y-1 border-b px-4 py-2">
          <SearchInput
            aria-label="Find an instance"
            placeholder="Id, host or version"
            value={wanted}
            onChange={({ target }) => setWanted(target.value)}
          />
          <span role="status" className="text-faint text-xs">
            Showing {listed.length} of {formatCount(found.length)}
          </span>
        </div>
      )}
      <Table label="Instances" columns={COLUMNS} className="md:whitespace-nowrap" stacked>
        {listed.map((instance) => (
          <tr key={instance.id}>
            <td className="font-mono text-xs leading-5 max-md:wrap-anywhere">
              {instance.connected ? (
                <Link className="link" to={pages.service(service, { instance: instance.id })}>
                  {instance.id}
                </Link>
              ) : (
                instance.id
              )}
            </td>
            <td className="max-md:grow">
              <State instance={instance} silent={silent.has(instance.id)} />
            </td>
            <Detail name="Version">{instance.applicationVersion ?? "–"}</Detail>
            <Detail name="Libraries">
              <span className="inline-block whitespace-normal md:min-w-36">
                {describeLibraries(instance.libraries) || (instance.connected ? "none in use" : "–")}
              </span>
            </Detail>
            <Detail name="Host">{instance.host}</Detail>
            <Detail name="Process">{instance.pid}</Detail>
            <Detail name="Runtime">{instance.runtime}</Detail>
            <Detail name="Agent">{instance.agentVersion}</Detail>
            <Detail name="Started">
              <Ago time={instance.startedAt} />
            </Detail>
            <Detail name="Last seen">{instance.connected ? "now" : <Ago time={instance.lastSeenAt} />}</Detail>
          </tr>
        ))}
      </Table>
    </>
  );
}

/** A phone shows no header, so there each cell names itself. */
function Detail({ name, children }: { name: string; children: ReactNode }) {
  return (
    <td className="text-muted tabular-nums max-md:flex max-md:w-full max-md:gap-2">
      <span className="w-20 shrink-0 text-faint md:hidden">{name}</span>
      <span className="max-md:wrap-anywhere">{children}</span>
    </td>
  );
}

function State({ instance, silent }: { instance: Instance; silent?: boolean }) {
  if (instance.crashCaptureId) {
    return (
      <span className="flex items-center gap-2">
        <Badge tone="danger">Crashed</Badge>
        <Link className="link" to={pages.capture(instance.crashCaptureId)}>
          Read its crash dump
        </Link>
      </span>
    );
  }
  if (!instance.connected) return <Badge>Disconnected</Badge>;
  return silent ? <Badge tone="warning">Not answering</Badge> : <Badge tone="success">Connected</Badge>;
}
