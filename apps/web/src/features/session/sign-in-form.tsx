import { Field, Input } from "../../ui/input.tsx";
import { CredentialsCard } from "./credentials-card.tsx";

export function SignInForm() {
  return (
    <CredentialsCard title="Sign in to Logtiller" endpoint="POST /session" submitLabel="Sign in">
      <Field label="Username">
        <Input name="username" autoComplete="username" autoCapitalize="off" required autoFocus />
      </Field>
      <Field label="Password">
        <Input name="password" type="password" autoComplete="current-password" required />
      </Field>
    </CredentialsCard>
  );
}
