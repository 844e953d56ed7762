import { MIN_PASSWORD_LENGTH } from "@logtiller/shared/limits";
import { Field, Input } from "./input.tsx";

export function NewPasswordField({ label, name = "password" }: { label: string; name?: string }) {
  return (
    <Field label={label} hint={`At least ${MIN_PASSWORD_LENGTH} characters.`}>
      <Input name={name} type="password" autoComplete="new-password" required minLength={MIN_PASSWORD_LENGTH} />
    </Field>
  );
}
