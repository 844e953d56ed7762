import type { User, UserChange } from "@logtiller/shared/api/users";
import { api } from "../../../api/client.ts";
import { Field, Input } from "../../../ui/input.tsx";
import { NewPasswordField } from "../../../ui/new-password-field.tsx";
import { toast } from "../../../ui/toast.tsx";
import { FormDialog } from "../form-dialog.tsx";
import { GrantsEditor, useGrantsDraft } from "../grants.tsx";

export interface UserDialogProps {
  user: User;
  onClose(): void;
}

async function change({ id }: User, changes: UserChange, confirmation: string): Promise<void> {
  await api("PATCH /users/:id", { params: { id }, body: changes });
  toast.success(confirmation);
}

export function NewUserDialog({ onClose }: { onClose(): void }) {
  const draft = useGrantsDraft();
  const submit = async ({ name = "", password = "" }: Record<string, string>) => {
    const user = await api("POST /users", { body: { name, password, grants: draft.grants } });
    toast.success(`Added ${user.name}`, "Give them the password. They can change it once signed in.");
  };
  return (
    <FormDialog title="Add a user" size="md" submitLabel="Add user" submit={submit} onClose={onClose}>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field label="Username">
          <Input name="name" autoCapitalize="off" required maxLength={100} />
        </Field>
        <NewPasswordField label="Password" />
      </div>
      <GrantsEditor {...draft} />
    </FormDialog>
  );
}

export function RolesDialog({ user, onClose }: UserDialogProps) {
  const draft = useGrantsDraft(user.grants);
  return (
    <FormDialog
      title={`Roles of ${user.name}`}
      description="A change holds at once, on the pages that they have open too."
      size="md"
      submitLabel="Save roles"
      submit={() => change(user, { grants: draft.grants }, `Changed the roles of ${user.name}`)}
      onClose={onClose}
    >
      <GrantsEditor {...draft} />
    </FormDialog>
  );
}

export function ResetPasswordDialog({ user, onClose }: UserDialogProps) {
  return (
    <FormDialog
      title={`Reset the password of ${user.name}`}
      description="They are signed out everywhere, and need the new one from you."
      submitLabel="Reset password"
      submit={({ password }) => change(user, { password }, `Reset the password of ${user.name}`)}
      onClose={onClose}
    >
      <NewPasswordField label="New password" />
    </FormDialog>
  );
}

export function DisableDialog({ user, onClose }: UserDialogProps) {
  const disabled = !user.disabled;
  const verb = disabled ? "Disable" : "Enable";
  return (
    <FormDialog
      title={`${verb} ${user.name}?`}
      description={
        disabled
          ? "They are signed out, and cannot sign in until enabled again. Tokens that they made keep working."
          : "They can sign in again, with the roles that they had."
      }
      danger={disabled}
      submitLabel={verb}
      submit={() => change(user, { disabled }, `${verb}d ${user.name}`)}
      onClose={onClose}
    />
  );
}

export function DeleteUserDialog({ user, onClose }: UserDialogProps) {
  const submit = async () => {
    await api("DELETE /users/:id", { params: user });
    toast.success(`Deleted ${user.name}`);
  };
  const comeback = user.singleSignOn ? " Single sign-on will let them back in: to keep them out, disable them." : "";
  return (
    <FormDialog
      title={`Delete ${user.name}?`}
      description={`They are signed out. Their audit entries stay, and tokens that they made keep working.${comeback}`}
      danger
      submitLabel="Delete"
      submit={submit}
      onClose={onClose}
    />
  );
}
