import type { Capture } from "@logtiller/shared/api/captures";
import { useMutation } from "@tanstack/react-query";
import { Trash2 } from "lucide-react";
import { useState } from "react";
import { api } from "../../api/client.ts";
import { refresh } from "../../api/query-client.ts";
import { oneLine } from "../../lib/clean-text.ts";
import { plural } from "../../lib/format.ts";
import { IconButton } from "../../ui/button.tsx";
import { ConfirmDialog } from "../../ui/confirm-dialog.tsx";
import { toast } from "../../ui/toast.tsx";
import { useMayOperate } from "../events/use-may-operate.ts";

/** A button that deletes a capture after asking. Nothing, for someone who may not. */
export function DeleteCapture({ capture, onDeleted }: { capture: Capture; onDeleted?(): void }) {
  const [asking, setAsking] = useState(false);
  const remove = useMutation({
    mutationFn: () => api("DELETE /captures/:id", { params: capture }),
    onSuccess() {
      toast.success("Deleted the capture");
      onDeleted?.();
      void refresh({ topic: "captures" });
    },
  });
  if (!useMayOperate(capture)) return null;
  const title = oneLine(capture.title, 80);
  return (
    <>
      <IconButton label={`Delete ${title}`} size="icon-sm" onClick={() => setAsking(true)}>
        <Trash2 />
      </IconButton>
      {asking && (
        <ConfirmDialog
          confirmLabel="Delete"
          action={remove}
          title="Delete this capture?"
          description={`“${title}” and its ${plural(capture.eventCount, "event")} go for good, and its link stops working.`}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}
