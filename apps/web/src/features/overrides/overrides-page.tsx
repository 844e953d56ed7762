import type { ServiceRef } from "@logtiller/shared/service-ref";
import { useQuery } from "@tanstack/react-query";
import { CircleCheck, History } from "lucide-react";
import { useUrlState } from "../../lib/url-state.ts";
import { Loaded } from "../../ui/loaded.tsx";
import { Page } from "../../ui/page.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { Segmented } from "../../ui/toggles.tsx";
import { EnvironmentOverrides } from "./environment-overrides.tsx";
import { FollowRequestButton } from "./follow-request.tsx";
import { OverrideTable } from "./override-table.tsx";
import { overridesQuery } from "./overrides.ts";
import { UnconfirmedEndings, useUnconfirmedEndings } from "./unconfirmed-endings.tsx";

const STATES = [
  { value: "active", label: "Active" },
  { value: "ended", label: "Ended" },
] as const;

function useShownState() {
  const [params, update] = useUrlState();
  const state = params.get("state") === "ended" ? "ended" : "active";
  return [state, (chosen: string) => update({ state: chosen === "ended" ? chosen : null })] as const;
}

export function OverridesPage() {
  return (
    <Page
      title="Overrides"
      actions={
        <>
          <FollowRequestButton />
          <StateSwitch />
        </>
      }
    >
      <UnconfirmedEndings />
      <EnvironmentOverrides />
      <OverrideList />
    </Page>
  );
}

export function StateSwitch() {
  const [state, setState] = useShownState();
  return <Segmented label="Overrides shown" value={state} onChange={setState} options={STATES} />;
}

/** The overrides of one service, or of all. */
export function OverrideList({ service }: { service?: ServiceRef }) {
  const [state] = useShownState();
  const unconfirmed = useUnconfirmedEndings(service);
  const empty =
    state === "active" ? (
      <EmptyState icon={CircleCheck} title="No override is active">
        {unconfirmed.length === 0 && "Everything logs as its application configured it. "}Click a logger's level to
        change it for a while.
      </EmptyState>
    ) : (
      <EmptyState icon={History} title="No override has ended yet">
        Those that expire, are reset or exceed their budget are listed here.
      </EmptyState>
    );
  return (
    <Loaded query={useQuery(overridesQuery(state, service))} what="the overrides">
      {(overrides) =>
        overrides.length === 0 ? empty : <OverrideTable state={state} overrides={overrides} withService={!service} />
      }
    </Loaded>
  );
}
