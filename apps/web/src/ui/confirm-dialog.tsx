import type { UseMutationResult } from "@tanstack/react-query";
import type { ComponentProps, ReactNode } from "react";
import { Button } from "./button.tsx";
import { Dialog, DialogActions } from "./dialog.tsx";
import { Notice } from "./states.tsx";

interface ConfirmDialogProps extends Omit<ComponentProps<typeof Dialog>, "children"> {
  confirmLabel: string;
  action: Pick<UseMutationResult<unknown, Error, void>, "error" | "isPending"> & { mutate(): void };
  children?: ReactNode;
}

/** Asks before something that cannot be undone. If that fails, it stays open and says why. */
export function ConfirmDialog({ confirmLabel, action, children, ...dialog }: ConfirmDialogProps) {
  return (
    <Dialog {...dialog}>
      {children}
      {action.error && <Notice tone="danger">{action.error.message}</Notice>}
      <DialogActions>
        <Button variant="danger" busy={action.isPending} onClick={() => action.mutate()}>
          {confirmLabel}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
