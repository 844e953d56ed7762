import type { BufferCleared } from "@logtiller/shared/api/events";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { api } from "../../../api/client.ts";
import { formatList, plural } from "../../../lib/format.ts";
import { path } from "../../../lib/paths.ts";
import { ConfirmDialog } from "../../../ui/confirm-dialog.tsx";
import { toast } from "../../../ui/toast.tsx";
import { type Scope, scopeRoute } from "../scope.ts";

interface ClearBufferDialogProps extends Scope {
  buffer: string;
  onCleared(): void;
  onClose(): void;
}

export function ClearBufferDialog({ buffer, instance, onCleared, onClose, ...scope }: ClearBufferDialogProps) {
  const client = useQueryClient();
  const clear = useMutation({
    mutationFn: () => api.delete<BufferCleared>(scopeRoute(scope) + path`/buffers/${buffer}`, { params: { instance } }),
    onSuccess({ cleared, unanswered }) {
      const title = `Cleared ${plural(cleared, "event")} from ${buffer}`;
      if (unanswered.length === 0) toast.success(title);
      else toast.warning(title, `${formatList(unanswered)} did not answer, and may still hold its events.`);
      void client.invalidateQueries({ queryKey: ["stats"] });
      onCleared();
      onClose();
    },
  });
  const where = instance ?? `every instance of ${scope.service}`;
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
