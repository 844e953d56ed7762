import { useMutation } from "@tanstack/react-query";
import { RotateCcw } from "lucide-react";
import { useState } from "react";
import { api } from "../../api/client.ts";
import type { Service } from "../../api/services.ts";
import { plural } from "../../lib/format.ts";
import { mayOperate } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { ConfirmDialog } from "../../ui/confirm-dialog.tsx";
import { summarize } from "./describe.ts";
import { announceEnding, refreshAfterChange, useOverrides } from "./overrides.ts";

export function EndAllButton({ service }: { service: Service }) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      {mayOperate(service) && service.activeOverrides > 0 && (
        <Button variant="ghost" onClick={() => setAsking(true)}>
          <RotateCcw /> <span className="max-sm:sr-only">End all overrides</span>
        </Button>
      )}
      {asking && <EndAllDialog service={service} onClose={() => setAsking(false)} />}
    </>
  );
}

function EndAllDialog({ service, onClose }: { service: Service; onClose(): void }) {
  const overrides = useOverrides("active", service);
  const end = useMutation({
    mutationFn: () => api("DELETE $S/overrides", { params: service }),
    onSuccess() {
      refreshAfterChange(service);
      void announceEnding(service, `${service.name} is back to its own configuration`);
      onClose();
    },
  });
  return (
    <ConfirmDialog
      confirmLabel={`End ${plural(service.activeOverrides, "override")}`}
      action={end}
      title={`End all overrides of ${service.name}?`}
      description="Every instance goes back to what the application configured."
      onClose={onClose}
    >
      <ul className="divide-y rounded-md border">
        {overrides.map((override) => (
          <li key={override.id} className="flex flex-wrap gap-x-3 px-2.5 py-1.5">
            <span className="wrap-anywhere grow">{summarize(override)}</span>
            <span className="wrap-anywhere text-faint">{override.createdBy}</span>
          </li>
        ))}
      </ul>
    </ConfirmDialog>
  );
}
