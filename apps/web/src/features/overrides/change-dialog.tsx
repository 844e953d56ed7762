import type { OverrideRequest } from "@logtiller/shared/api/overrides";
import type { ReactNode } from "react";
import { useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { Dialog, DialogActions } from "../../ui/dialog.tsx";
import { Notice } from "../../ui/states.tsx";
import { useCreateOverride } from "./overrides.ts";
import { useTerms } from "./terms.tsx";

export interface ChangeDialogProps {
  title: string;
  description?: ReactNode;
  /** Absent while there is nothing to apply. */
  settings: OverrideRequest | undefined;
  /** Suggested in place of the one that the page shows. */
  instance?: string;
  submitLabel?: string;
  size?: "sm" | "md";
  onClose(): void;
  /** The fields that make up `settings`. */
  children?: ReactNode;
}

const reveal = (element: Element | null) => void element?.scrollIntoView({ block: "nearest" });

/** Asks for the terms of a change, and makes it. */
export function ChangeDialog({ settings, instance, submitLabel = "Apply", children, ...dialog }: ChangeDialogProps) {
  const { service } = useServiceScope();
  const terms = useTerms(instance);
  const create = useCreateOverride(service);
  return (
    <Dialog {...dialog}>
      <form
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          const agreed = terms.read();
          if (agreed && settings) create.mutate({ ...settings, ...agreed }, { onSuccess: dialog.onClose });
        }}
      >
        {children}
        {children && <hr />}
        {terms.fields}
        {create.error && (
          <div ref={reveal} className="scroll-mb-20">
            <Notice tone="danger">{create.error.message}</Notice>
          </div>
        )}
        <DialogActions>
          <Button type="submit" variant="primary" busy={create.isPending} disabled={!settings}>
            {submitLabel}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
