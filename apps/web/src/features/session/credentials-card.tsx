import type { BodyOf } from "@logtiller/shared/api/endpoints";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { api } from "../../api/client.ts";
import { Button } from "../../ui/button.tsx";
import { Logo } from "../../ui/logo.tsx";
import { Notice } from "../../ui/states.tsx";
import { enterSession } from "./session.ts";
import { SingleSignOn } from "./single-sign-on.tsx";

type CredentialsEndpoint = "POST /session" | "POST /setup";

interface CredentialsCardProps {
  title: string;
  description?: string;
  /** Receives the form's fields, and answers with a session. */
  endpoint: CredentialsEndpoint;
  submitLabel: string;
  onSignedIn?(): void;
  children: ReactNode;
}

export function CredentialsCard(props: CredentialsCardProps) {
  const { title, description, endpoint, submitLabel, onSignedIn, children } = props;
  const submit = useMutation({
    mutationFn: (form: FormData) => api(endpoint, { body: Object.fromEntries(form) as BodyOf<CredentialsEndpoint> }),
    onSuccess(session) {
      onSignedIn?.();
      enterSession(session);
    },
  });
  return (
    <div className="w-full max-w-88">
      <title>{title}</title>
      <Logo className="mx-auto size-10" />
      <h1 className="mt-4 text-center font-semibold text-lg tracking-tight">{title}</h1>
      {description && <p className="mt-1 text-center text-muted">{description}</p>}
      <form
        className="mt-6 flex flex-col gap-4 rounded-xl border bg-surface p-6 shadow-control [&_input]:h-9"
        onSubmit={(event) => {
          event.preventDefault();
          submit.mutate(new FormData(event.currentTarget));
        }}
      >
        {children}
        {submit.error && <Notice tone="danger">{submit.error.message}</Notice>}
        <Button type="submit" variant="primary" size="lg" busy={submit.isPending}>
          {submitLabel}
        </Button>
        <SingleSignOn />
      </form>
    </div>
  );
}
