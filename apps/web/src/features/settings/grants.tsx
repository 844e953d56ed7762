import type { Grant } from "@logtiller/shared/api/access";
import { Plus, X } from "lucide-react";
import { useState } from "react";
import { Badge } from "../../ui/badge.tsx";
import { Button, IconButton } from "../../ui/button.tsx";
import { Select } from "../../ui/select.tsx";
import { cleanScope, ScopeInput, ScopeLabel, useOwnScope } from "./scope.tsx";

const ROLES = [
  { value: "viewer", label: "Viewer" },
  { value: "operator", label: "Operator" },
  { value: "admin", label: "Admin" },
] as const;

export function GrantList({ grants }: { grants: readonly Grant[] }) {
  if (grants.length === 0) return <span className="text-faint">No role</span>;
  return (
    <ul className="flex flex-wrap gap-x-4 gap-y-1">
      {[...new Map(grants.map((grant) => [JSON.stringify(grant), grant]))].map(([key, grant]) => (
        <li key={key} className="wrap-anywhere flex gap-1.5 text-muted">
          <Badge className="text-ink! capitalize">{grant.role}</Badge> <ScopeLabel {...grant} />
        </li>
      ))}
    </ul>
  );
}

/** The state of a `GrantsEditor`. Without `initial`, it starts as one viewer's role. */
export function useGrantsDraft(initial?: readonly Grant[]) {
  const blank: Grant = { role: "viewer", ...useOwnScope() };
  const [rows, setRows] = useState(() => (initial ?? [blank]).map((grant, key) => ({ ...grant, key })));
  return {
    rows,
    grants: rows.map((row): Grant => ({ role: row.role, ...cleanScope(row) })),
    add: () => setRows([...rows, { ...blank, key: (rows.at(-1)?.key ?? 0) + 1 }]),
    replace: (changed: (typeof rows)[number]) => setRows(rows.map((row) => (row.key === changed.key ? changed : row))),
    remove: (key: number) => setRows(rows.filter((row) => row.key !== key)),
  };
}

export function GrantsEditor({ rows, add, replace, remove }: ReturnType<typeof useGrantsDraft>) {
  return (
    <fieldset className="flex min-w-0 flex-col gap-2">
      <legend className="mb-1 font-medium text-muted text-xs">Roles</legend>
      {rows.map((row, index) => (
        <fieldset
          key={row.key}
          aria-label={`Role ${index + 1}`}
          className="grid min-w-0 grid-cols-2 gap-2 max-sm:rounded-md max-sm:border max-sm:p-2 sm:grid-cols-[7rem_1fr_1fr_auto]"
        >
          <Select aria-label="Role" options={ROLES} value={row.role} onChange={(role) => replace({ ...row, role })} />
          <ScopeInput aria-label="Environment" part="environment" scope={row} onChange={replace} />
          <ScopeInput aria-label="Service" part="service" scope={row} onChange={replace} />
          <IconButton
            label="Remove this role"
            disabled={rows.length === 1}
            className="justify-self-end max-sm:col-start-2 max-sm:row-start-1"
            onClick={() => remove(row.key)}
          >
            <X />
          </IconButton>
        </fieldset>
      ))}
      <Button variant="ghost" size="sm" className="self-start" onClick={add}>
        <Plus /> Add a role
      </Button>
      <p className="text-faint text-xs">
        A viewer reads loggers and events. An operator also changes levels and appenders. An admin also manages users,
        tokens and policies.
      </p>
    </fieldset>
  );
}
