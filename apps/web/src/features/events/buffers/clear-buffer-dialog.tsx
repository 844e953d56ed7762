import type { ServiceRef } from "@logtiller/shared/service-ref";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { api } from "../../../api/client.ts";
import { formatList, plural } from "../../../lib/format.ts";
import { ConfirmDialog } from "../../../ui/confirm-dialog.tsx";
import { toast } from "../../../ui/toast.tsx";

interface ClearBufferDialogProps extends ServiceRef {
  instance?: string;
  buffer: string;
  onCleared(): void;
  onClose(): void;
}

export function ClearBufferDialog({ buffer, instance, onCleared, onClose, ...service }: ClearBufferDialogProps) {
  const client = useQueryClient();
  const clear = useMutation({
    mutationFn: () => api("DELETE $S/buffers/:buffer", { params: { ...service, buffer }, query: { instance } }),
    onSuccess({ cleared, unanswered }) {
      const title = `Cleared ${plural(cleared, "event")} from ${buffer}`;
      if (unanswered.length === 0) toast.success(title);
      else toast.warning(title, `${formatList(unanswered)} did not answer, and may still hold its events.`);
      void client.invalidateQueries({ queryKey: ["stats"] });
      onCleared();
      onClose();
    },
  });
  const where = instance ?? `every instance of ${service.service}`;
  return (
    <ConfirmDialog
      confirmLabel="Clear"
      action={clear}
      title={`Clear ${buffer}?`}
      description={`This empties the appender in ${where}, for the application too. It cannot be undone.`}
      onClose={onClose}
    />
  );
}
