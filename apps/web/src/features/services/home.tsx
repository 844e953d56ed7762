import type { Overview, ServiceHealth } from "@logtiller/shared/api/overview";
import { useQuery } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import { useDeferredValue } from "react";
import { Navigate } from "react-router";
import { overviewQuery } from "../../api/services.ts";
import { formatCount, plural } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { RECENT_MINUTES } from "../../service/activity.ts";
import { isServerItself } from "../../service/service-scope.ts";
import { SearchInput } from "../../ui/input.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { Page } from "../../ui/page.tsx";
import { EmptyState, Notice } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { HealthRow } from "./health-row.tsx";

/** More than a screen holds. The other rows follow without holding these up. */
const FIRST_ROWS = 40;

const COUNTED_STATUSES = { errors: "with errors", warnings: "with warnings", unknown: "unknown", offline: "offline" };

/** Every service's health, or with no application at all, the page that connects one. */
export function Home() {
  const query = useQuery(overviewQuery);
  const { data, error, isFetchedAfterMount } = query;
  if (isFetchedAfterMount && !error && data?.services.every(isServerItself)) {
    return <Navigate replace to={pages.connect} />;
  }
  return (
    <Page title="Overview">
      {data && error && (
        <Notice banner tone="warning">
          This is what was last seen. {error.message}
        </Notice>
      )}
      <Loaded query={query} what="the services">
        {(overview) => <Services overview={overview} />}
      </Loaded>
    </Page>
  );
}

function summarize(services: readonly ServiceHealth[]): string {
  const parts = Object.entries(COUNTED_STATUSES).flatMap(([wanted, words]) => {
    const count = services.filter(({ status }) => status === wanted).length;
    return count > 0 ? `${formatCount(count)}\u00a0${words}` : [];
  });
  return [plural(services.length, "service"), ...parts].join(" · ");
}

function Services({ overview }: { overview: Overview }) {
  const [params, update] = useUrlState();
  const filter = params.get("filter") ?? "";
  const words = filter.toLowerCase().split(/[\s/]+/);
  const services = overview.services.filter(({ environment, name }) =>
    words.every((word) => `${environment}/${name}`.toLowerCase().includes(word)),
  );
  const most = useDeferredValue(Infinity, FIRST_ROWS);
  return (
    <>
      <div className="flex shrink-0 flex-wrap items-center gap-x-3 gap-y-2 border-b px-4 py-2">
        <SearchInput
          aria-label="Filter services"
          placeholder="Filter services"
          className="w-full sm:w-64"
          value={filter}
          onChange={(event) => update({ filter: event.target.value || null })}
        />
        <p className="text-faint text-xs tabular-nums sm:ml-auto">
          {summarize(services)}
          <span className="md:hidden"> · last {RECENT_MINUTES} minutes</span>
        </p>
      </div>
      {services.length === 0 ? (
        <EmptyState icon={SearchX} title="No service has that in its name" />
      ) : (
        <Table
          label="Services"
          columns={["Service", `Last ${RECENT_MINUTES} minutes`, "Errors", "Warnings", "Events", "Instances"]}
          className="flex-1 [&_th:nth-child(n+3)]:text-right"
          stacked
        >
          {services.slice(0, most).map((health) => (
            <HealthRow key={JSON.stringify([health.environment, health.name])} health={health} now={overview.time} />
          ))}
        </Table>
      )}
    </>
  );
}
