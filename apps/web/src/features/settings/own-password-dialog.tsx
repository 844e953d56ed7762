import type { BodyOf } from "@logtiller/shared/api/endpoints";
import { api } from "../../api/client.ts";
import { Field, Input } from "../../ui/input.tsx";
import { NewPasswordField } from "../../ui/new-password-field.tsx";
import { toast } from "../../ui/toast.tsx";
import { useUser } from "../session/session.ts";
import { FormDialog } from "./form-dialog.tsx";

export function OwnPasswordDialog({ onClose }: { onClose(): void }) {
  const submit = async (passwords: Record<string, string>) => {
    await api("PUT /session/password", { body: passwords as BodyOf<"PUT /session/password"> });
    toast.success("Changed your password");
  };
  return (
    <FormDialog
      title="Change your password"
      description="You stay signed in here, and are signed out everywhere else."
      submitLabel="Change password"
      submit={submit}
      onClose={onClose}
    >
      {/* Tells a password manager which entry to update. */}
      <input hidden readOnly autoComplete="username" value={useUser().name} />
      <Field label="Current password">
        <Input name="currentPassword" type="password" autoComplete="current-password" required />
      </Field>
      <NewPasswordField label="New password" name="newPassword" />
    </FormDialog>
  );
}
