import { FileDiff } from "lucide-react";
import { useUrlState } from "../../lib/url-state.ts";
import { instancesInScope, useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { OverrideList, StateSwitch } from "../overrides/overrides-page.tsx";
import { PermanentDialog } from "./permanent-dialog.tsx";

export function ChangesView() {
  const scope = useServiceScope();
  const [params, update] = useUrlState();
  return (
    <>
      <div className="flex min-h-11 shrink-0 items-center justify-between gap-2 border-b px-4">
        <StateSwitch />
        {instancesInScope(scope).length > 0 && (
          <Button onClick={() => update({ dialog: "permanent" })}>
            <FileDiff /> Make it permanent
          </Button>
        )}
      </div>
      <OverrideList service={scope.service} />
      {params.get("dialog") === "permanent" && <PermanentDialog onClose={() => update({ dialog: null })} />}
    </>
  );
}
