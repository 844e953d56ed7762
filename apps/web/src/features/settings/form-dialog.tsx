import { useMutation } from "@tanstack/react-query";
import type { ComponentProps, ReactNode } from "react";
import { ApiError } from "../../api/client.ts";
import { Button } from "../../ui/button.tsx";
import { Dialog, DialogActions } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/states.tsx";
import { refreshSettings } from "./queries.ts";

interface FormDialogProps extends Omit<ComponentProps<typeof Dialog>, "children"> {
  submitLabel: string;
  danger?: boolean;
  /** Gets the named fields. If it fails, the dialog stays as it is and says why. */
  submit(fields: Record<string, string>): Promise<unknown>;
  children?: ReactNode;
}

/** Without the names of the API's fields. */
function sentenceFor(error: Error): string {
  const fieldErrors = error instanceof ApiError ? error.problem.errors : undefined;
  return fieldErrors?.map(({ message }) => `${message}.`).join(" ") ?? error.message;
}

export function FormDialog({ submitLabel, danger, submit, children, ...dialog }: FormDialogProps) {
  const saving = useMutation({
    mutationFn: submit,
    // What was sent may be a password.
    gcTime: 0,
    onSuccess() {
      refreshSettings();
      dialog.onClose();
    },
  });
  return (
    <Dialog {...dialog}>
      <form
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          saving.mutate(Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>);
        }}
      >
        {children}
        {saving.error && <Notice tone="danger">{sentenceFor(saving.error)}</Notice>}
        <DialogActions>
          <Button type="submit" variant={danger ? "danger" : "primary"} busy={saving.isPending}>
            {submitLabel}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
