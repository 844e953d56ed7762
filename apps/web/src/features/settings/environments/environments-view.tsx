import { formatDuration } from "@logtiller/shared/duration";
import { useQuery } from "@tanstack/react-query";
import { Layers } from "lucide-react";
import { useState } from "react";
import { type Environment, environmentsQuery } from "../../../api/environments.ts";
import { Button } from "../../../ui/button.tsx";
import { Loaded } from "../../../ui/loaded.tsx";
import { EmptyState } from "../../../ui/states.tsx";
import { Table } from "../../../ui/table.tsx";
import { useUser } from "../../session/session.ts";
import { SectionBar } from "../settings-page.tsx";
import { PolicyDialog } from "./policy-dialog.tsx";

const COLUMNS = ["Environment", "Reason", "Duration", "Tracing UI", "_Actions"];

export function EnvironmentsView() {
  return (
    <>
      <SectionBar>
        An environment can require a reason for each override, cap how long it lasts, and link to its tracing UI.
      </SectionBar>
      <Loaded query={useQuery(environmentsQuery)} what="the environments">
        {(environments) =>
          environments.length === 0 ? (
            <EmptyState icon={Layers} title="No environments yet">
              One appears when its first application connects.
            </EmptyState>
          ) : (
            <Table label="Environments" columns={COLUMNS} className="flex-1" stacked>
              {environments.map((environment) => (
                <EnvironmentRow key={environment.name} {...environment} />
              ))}
            </Table>
          )
        }
      </Loaded>
    </>
  );
}

function EnvironmentRow({ name, policy }: Environment) {
  const [editing, setEditing] = useState(false);
  const mayEdit = useUser().grants.some(
    ({ role, environment, service }) => role === "admin" && (environment ?? name) === name && service === null,
  );
  const lax = <span className="text-faint">Any duration</span>;
  return (
    <tr className="hover:bg-sunken">
      <td className="wrap-anywhere font-medium max-md:w-full md:w-1/3">{name}</td>
      <td>{policy.requireReason ? "Reason required" : <span className="text-faint">Reason optional</span>}</td>
      <td>{policy.maxTtlMs === null ? lax : `At most ${formatDuration(policy.maxTtlMs)}`}</td>
      <td className="wrap-anywhere">
        {policy.traceUrl?.split("/")[2] ?? <span className="text-faint">No trace links</span>}
      </td>
      <td className="whitespace-nowrap text-right max-md:ml-auto md:w-px md:py-1.5!">
        {mayEdit ? (
          <Button size="sm" aria-label={`Edit the policy of ${name}`} onClick={() => setEditing(true)}>
            Edit
          </Button>
        ) : (
          <span className="text-faint text-xs leading-6">Only its admin can edit</span>
        )}
        {editing && <PolicyDialog name={name} policy={policy} onClose={() => setEditing(false)} />}
      </td>
    </tr>
  );
}
