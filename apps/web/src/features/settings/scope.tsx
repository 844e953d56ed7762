import type { Scope } from "@logtiller/shared/api/access";
import { useQuery } from "@tanstack/react-query";
import { type ComponentProps, useId } from "react";
import { servicesQuery } from "../../api/services.ts";
import { Input } from "../../ui/input.tsx";
import { useUser } from "../session/session.ts";

export function ScopeLabel({ environment, service }: Scope) {
  if (!environment && !service) return "everywhere";
  return `${environment ?? "any environment"} / ${service ?? "all services"}`;
}

/** As it was typed, made ready to send: a blank name, or `*`, stands for all. */
export function cleanScope({ environment, service }: Scope) {
  const clean = (name?: string | null) => (name?.trim() === "*" ? null : name?.trim() || null);
  return { environment: clean(environment), service: clean(service) };
}

/** Where the user is an admin, and so where a new grant or token starts out. */
export function useOwnScope() {
  const grants = useUser().grants.filter(({ role }) => role === "admin");
  return cleanScope(grants.find(({ environment, service }) => !environment && !service) ?? grants[0] ?? {});
}

interface ScopeInputProps<Value> extends Omit<ComponentProps<"input">, "onChange"> {
  part: keyof Scope;
  scope: Value;
  onChange(scope: Value): void;
}

/** Suggests the names that exist, and takes others too: a role can be given before its service first connects. */
export function ScopeInput<Value extends Scope>({ part, scope, onChange, ...input }: ScopeInputProps<Value>) {
  const list = useId();
  const { data: services = [] } = useQuery(servicesQuery);
  const names =
    part === "environment"
      ? services.map(({ environment }) => environment)
      : services
          .filter(({ environment }) => environment === (scope.environment || environment))
          .map(({ name }) => name);
  return (
    <>
      <Input
        list={list}
        maxLength={100}
        autoCapitalize="off"
        placeholder={`All ${part}s`}
        value={scope[part] ?? ""}
        onChange={(event) => onChange({ ...scope, [part]: event.target.value })}
        {...input}
      />
      <datalist id={list}>
        {[...new Set(names)].map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
