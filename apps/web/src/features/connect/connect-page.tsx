import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { api } from "../../api/client.ts";
import { basePath } from "../../lib/page.ts";
import { Button } from "../../ui/button.tsx";
import { Field, Input } from "../../ui/input.tsx";
import { Page } from "../../ui/page.tsx";
import { Notice } from "../../ui/states.tsx";
import { isAdmin, useUser } from "../session/session.ts";
import { Arrival } from "./arrival.tsx";
import { Recipes } from "./recipes.tsx";

const url = location.origin + basePath.slice(0, -1);

export function ConnectPage() {
  const [names, setNames] = useState({ service: "", environment: "" });
  const service = names.service.trim() || "my-app";
  const environment = names.environment.trim() || "default";
  const mayCreate = isAdmin(useUser(), environment, service);
  const create = useMutation({
    mutationFn: () =>
      api("POST /tokens", { body: { kind: "agent", name: `${service} agent`.slice(-100), environment, service } }),
  });
  const rename = (changes: Partial<typeof names>) => {
    setNames({ ...names, ...changes });
    // A token serves the one service that it was made for.
    create.reset();
  };
  const values = { url, service, environment, token: create.data?.token ?? "YOUR_TOKEN" };

  return (
    <Page title="Connect an application">
      <div className="min-h-0 flex-1 overflow-y-auto">
        <ol className="mx-auto max-w-3xl px-4 py-8">
          <Step number={1} title="Name it, and make its token">
            <form
              className="flex flex-wrap items-end gap-3"
              onSubmit={(event) => {
                event.preventDefault();
                create.mutate();
              }}
            >
              <Field label="Service" className="min-w-32 flex-1">
                <Input
                  placeholder="my-app"
                  maxLength={100}
                  value={names.service}
                  onChange={(event) => rename({ service: event.target.value })}
                />
              </Field>
              <Field label="Environment" className="min-w-32 flex-1">
                <Input
                  placeholder="default"
                  maxLength={100}
                  value={names.environment}
                  onChange={(event) => rename({ environment: event.target.value })}
                />
              </Field>
              <Button type="submit" variant="primary" busy={create.isPending} disabled={!mayCreate || create.isSuccess}>
                Create token
              </Button>
            </form>
            {!mayCreate && (
              <Notice>Only an admin of this service can make its token. Ask one for an agent token.</Notice>
            )}
            {create.error && <Notice tone="danger">{create.error.message}</Notice>}
            {create.data && (
              <Notice>
                The token is in the lines below, and is shown only this once. It works only for {environment} /{" "}
                {service}. Keep it with your other secrets, and out of source control.
              </Notice>
            )}
          </Step>
          <Step number={2} title="Install the agent, and start it with your application">
            <Recipes values={values} />
          </Step>
          <Step number={3} title="Run it">
            <Arrival environment={environment} service={service} />
          </Step>
        </ol>
      </div>
    </Page>
  );
}

function Step({ number, title, children }: { number: number; title: string; children: ReactNode }) {
  return (
    <li className="relative ml-3 flex flex-col gap-3 border-l pb-8 pl-6 last:border-transparent">
      <span className="absolute -left-3 grid size-6 place-items-center rounded-full border border-line-strong bg-surface font-medium text-muted text-xs">
        {number}
      </span>
      <h2 className="font-semibold text-base leading-6">{title}</h2>
      {children}
    </li>
  );
}
