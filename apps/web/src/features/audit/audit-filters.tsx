import type { AuditFilter } from "@logtiller/shared/api/audit";
import { useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import { servicesQuery } from "../../api/services.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { useSettled } from "../../lib/use-settled.ts";
import { Button } from "../../ui/button.tsx";
import { Input, SearchInput } from "../../ui/input.tsx";
import { Select } from "../../ui/select.tsx";

const ACTIONS = [
  { value: undefined, label: "All actions" },
  { value: "override", label: "Overrides" },
  { value: "override.created", label: "Overrides made" },
  { value: "override.exhausted", label: "Overrides over budget" },
  { value: "capture", label: "Captures" },
  { value: "buffer", label: "Buffers cleared" },
  { value: "test-event", label: "Test events" },
  { value: "token", label: "Tokens" },
  { value: "user", label: "Users" },
  { value: "session", label: "Sign-ins" },
  { value: "policy", label: "Policies" },
  { value: "service", label: "Services removed" },
];

/** Midnight in this browser's zone, some days after a date such as "2026-03-01". */
function midnight(day: string | null, daysLater: number): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + daysLater);
  return date.getFullYear() >= 1970 && date.getFullYear() <= 9999 ? date.toISOString() : undefined;
}

/** The filter that the URL holds, as the API takes it. */
export function useAuditFilter(): AuditFilter {
  const [params] = useUrlState();
  const text = (name: string) => params.get(name) || undefined;
  return {
    q: useSettled(text("q")),
    environment: text("environment"),
    service: text("service"),
    actor: text("actor"),
    action: text("action"),
    from: midnight(params.get("from"), 0),
    to: midnight(params.get("to"), 1),
  };
}

export function AuditFilters() {
  const [params, update] = useUrlState();
  const { data: services = [] } = useQuery(servicesQuery);
  const text = (name: string) => ({
    value: params.get(name) ?? "",
    onChange: (event: { target: { value: string } }) => update({ [name]: event.target.value || null }),
  });
  const choice = (name: string) => ({
    value: params.get(name) ?? undefined,
    placeholder: params.get(name) ?? undefined,
    onChange: (value: string | undefined) => update({ [name]: value }),
    className: "max-w-48",
  });
  const among = (all: string, names: string[]) => [
    { value: undefined, label: all },
    ...[...new Set(names)].sort().map((name) => ({ value: name, label: name })),
  ];
  const actor = params.get("actor");
  return (
    <search className="flex shrink-0 flex-wrap items-center gap-2 border-b px-4 py-2">
      <SearchInput
        aria-label="Search the audit trail"
        placeholder="A logger, person or reason"
        maxLength={200}
        className="min-w-52 flex-1"
        {...text("q")}
      />
      {actor && (
        <Button aria-label={`Stop filtering by ${actor}`} onClick={() => update({ actor: null })}>
          By {actor} <X />
        </Button>
      )}
      <Select aria-label="Action" options={ACTIONS} {...choice("action")} />
      <Select
        aria-label="Environment"
        options={among(
          "All environments",
          services.map(({ environment }) => environment),
        )}
        {...choice("environment")}
      />
      <Select
        aria-label="Service"
        options={among(
          "All services",
          services.map(({ name }) => name),
        )}
        {...choice("service")}
      />
      <span className="flex items-center gap-2 text-faint">
        <Input type="date" aria-label="From day" {...text("from")} />
        to
        <Input type="date" aria-label="To day" {...text("to")} />
      </span>
    </search>
  );
}
