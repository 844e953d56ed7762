import { OverrideList, StateSwitch } from "../overrides/overrides-page.tsx";
import { useServiceScope } from "../services/service-scope.ts";

export function ChangesView() {
  const { service } = useServiceScope();
  return (
    <>
      <div className="flex min-h-11 shrink-0 items-center justify-between gap-2 border-b px-4">
        <StateSwitch />
      </div>
      <OverrideList service={service} />
    </>
  );
}
