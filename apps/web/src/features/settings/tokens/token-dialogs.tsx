import type { Scope } from "@logtiller/shared/api/access";
import type { CreatedToken, Token } from "@logtiller/shared/api/tokens";
import { useState } from "react";
import { api } from "../../../api/client.ts";
import { Button } from "../../../ui/button.tsx";
import { CodeBlock } from "../../../ui/code.tsx";
import { Dialog } from "../../../ui/dialog.tsx";
import { Field, Input } from "../../../ui/input.tsx";
import { Select } from "../../../ui/select.tsx";
import { toast } from "../../../ui/toast.tsx";
import { Segmented } from "../../../ui/toggles.tsx";
import { FormDialog } from "../form-dialog.tsx";
import { GrantsEditor, useGrantsDraft } from "../grants.tsx";
import { cleanScope, ScopeInput, useOwnScope } from "../scope.tsx";
import { McpSetup } from "./mcp-setup.tsx";

const KINDS = [
  { value: "api", label: "API token" },
  { value: "agent", label: "Agent token" },
] as const;

const LIFETIMES = [
  { value: "never", label: "Never" },
  { value: "7d", label: "After 7 days" },
  { value: "30d", label: "After 30 days" },
  { value: "90d", label: "After 90 days" },
  { value: "365d", label: "After a year" },
];

const PURPOSES = {
  api: "For scripts, the command line, coding agents and Prometheus. It has roles, as a user does.",
  agent: "Lets an application connect and receive its overrides. Bind it, so that it cannot pose as another service.",
};

export function NewTokenDialog({ onCreated, onClose }: { onCreated(token: CreatedToken): void; onClose(): void }) {
  const [kind, setKind] = useState<Token["kind"]>("api");
  const [binding, setBinding] = useState<Scope>(useOwnScope());
  const [ttl, setTtl] = useState("never");
  const draft = useGrantsDraft();
  const submit = async ({ name = "" }: Record<string, string>) => {
    const body =
      kind === "api"
        ? { kind, name: name.trim(), ttl, grants: draft.grants }
        : { kind, name: name.trim(), ttl, ...cleanScope(binding) };
    onCreated(await api("POST /tokens", { body }));
  };
  return (
    <FormDialog title="Create a token" size="md" submitLabel="Create token" submit={submit} onClose={onClose}>
      <div className="flex flex-col gap-1.5">
        <Segmented label="Kind" className="sm:self-start" options={KINDS} value={kind} onChange={setKind} />
        <p className="text-faint text-xs">{PURPOSES[kind]}</p>
      </div>
      <Field label="Name" hint="Say what uses it, so that you know what breaks when it is revoked.">
        <Input name="name" required maxLength={100} />
      </Field>
      {kind === "api" ? (
        <GrantsEditor {...draft} />
      ) : (
        <div className="grid grid-cols-2 gap-2">
          <Field label="Environment">
            <ScopeInput part="environment" scope={binding} onChange={setBinding} />
          </Field>
          <Field label="Service">
            <ScopeInput part="service" scope={binding} onChange={setBinding} />
          </Field>
        </div>
      )}
      <Field label="Expires" hint={ttl === "never" ? undefined : "Whatever uses it is refused from then on."}>
        <Select options={LIFETIMES} value={ttl} onChange={setTtl} />
      </Field>
    </FormDialog>
  );
}

export function SecretDialog({ created, onClose }: { created: CreatedToken; onClose(): void }) {
  return (
    <Dialog
      title={`Copy the token “${created.name}”`}
      description="It is shown only this once. Agents and the command line read it from LOGTILLER_TOKEN."
      size="md"
      onClose={onClose}
    >
      <CodeBlock label="the token" text={created.token} className="whitespace-pre-wrap break-all" />
      {created.kind === "api" && (
        <details>
          <summary className="link cursor-pointer py-1">Use it with a coding agent</summary>
          <McpSetup token={created.token} />
        </details>
      )}
      <Button variant="primary" className="self-end" onClick={onClose}>
        Done
      </Button>
    </Dialog>
  );
}

export function McpDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Connect a coding agent" size="md" onClose={onClose}>
      <McpSetup />
    </Dialog>
  );
}

export function RevokeDialog({ token, onClose }: { token: Token; onClose(): void }) {
  const submit = async () => {
    await api("DELETE /tokens/:id", { params: token });
    toast.success(`Revoked “${token.name}”`);
  };
  const consequence =
    token.kind === "agent"
      ? "Applications that use it are disconnected at once. They keep running and logging."
      : "Scripts that use it are refused from now on.";
  return (
    <FormDialog
      title={`Revoke “${token.name}”?`}
      description={`${consequence} This cannot be undone.`}
      danger
      submitLabel="Revoke"
      submit={submit}
      onClose={onClose}
    />
  );
}
