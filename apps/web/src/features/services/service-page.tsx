import { usePrefetchQuery, useQuery } from "@tanstack/react-query";
import { Eye, PackageSearch, Unplug } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { Link, NavLink, Outlet, useLocation, useParams } from "react-router";
import type { Service } from "../../api/services.ts";
import { loggersQuery, servicesQuery } from "../../api/services.ts";
import { pages } from "../../lib/paths.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { InstanceSelect } from "../../service/instance-select.tsx";
import {
  connectedInstances,
  instancesInScope,
  mayOperate,
  ServiceContext,
  useServiceScope,
} from "../../service/service-scope.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { Page } from "../../ui/page.tsx";
import { EmptyState, Notice } from "../../ui/states.tsx";
import { TAB } from "../../ui/tabs.tsx";
import { EndAllButton } from "../overrides/end-all-button.tsx";
import { UnconfirmedEndings } from "../overrides/unconfirmed-endings.tsx";

export function ServicePage() {
  const { environment = "", name = "" } = useParams();
  const services = useQuery(servicesQuery);
  // A large tree takes the server a while, which need not wait for the list of services.
  usePrefetchQuery(loggersQuery({ environment, service: name }, useUrlState()[0].get("instance") ?? undefined));
  const service = services.data?.find((candidate) => candidate.environment === environment && candidate.name === name);
  if (service) return <KnownService key={pages.service(service)} service={service} />;

  const connect = (
    <Button asChild>
      <Link to={pages.connect}>Connect an application</Link>
    </Button>
  );
  return (
    <Page title={name} context={environment}>
      <Loaded query={services} what="the service">
        {() => (
          <EmptyState icon={PackageSearch} title="No such service" action={connect}>
            It has never connected, or you have no role in it. This page fills in as soon as it appears.
          </EmptyState>
        )}
      </Loaded>
    </Page>
  );
}

function KnownService({ service }: { service: Service }) {
  const [params, update] = useUrlState();
  const instance = params.get("instance") ?? undefined;
  const scope = useMemo(() => ({ service, instance }), [service, instance]);
  const kept = { instance, logger: params.get("logger") };
  const actions = (
    <>
      {!mayOperate(service) && (
        <Badge title="Your role here is viewer. An admin can make you an operator.">
          <Eye /> View only
        </Badge>
      )}
      <EndAllButton service={service} />
      <InstanceSelect
        aria-label="Instance shown"
        className="max-w-36 sm:max-w-64"
        value={instance}
        onChange={(chosen) => update({ instance: chosen }, { push: true })}
      />
    </>
  );
  return (
    <ServiceContext value={scope}>
      <Page title={service.name} context={service.environment} actions={actions}>
        <nav aria-label="Service" className="flex shrink-0 gap-3 overflow-x-auto border-b px-4 sm:gap-5">
          <Section to={pages.service(service, kept)}>Loggers</Section>
          <Section to={pages.section(service, "appenders", kept)}>Appenders</Section>
          <Section to={pages.section(service, "changes", kept)}>
            Changes {service.activeOverrides > 0 && <Badge tone="accent">{service.activeOverrides}</Badge>}
          </Section>
          <Section to={pages.section(service, "instances", kept)}>
            Instances <Badge className="max-sm:hidden">{connectedInstances(service).length}</Badge>
          </Section>
          <Section to={pages.section(service, "buffers", kept)}>Buffers</Section>
        </nav>
        <UnconfirmedEndings service={service} />
        <Outlet />
      </Page>
    </ServiceContext>
  );
}

function Section({ to, children }: { to: string; children: ReactNode }) {
  return (
    <NavLink end to={to} className={TAB}>
      {children}
    </NavLink>
  );
}

/**
 * Around the sections that show what running instances report. One that is open when the last instance goes stays
 * open, since its events may be all that is left of a crash.
 */
export function WhileConnected() {
  const scope = useServiceScope();
  const { service, instance } = scope;
  const connected = instancesInScope(scope).length > 0;
  const place = `${useLocation().pathname}?${instance}`;
  const [openAt, setOpenAt] = useState<string>();
  if (connected && openAt !== place) setOpenAt(place);

  const title = `${instance ?? "No instance"} is ${instance ? "not " : ""}connected`;
  const action = (
    <Button asChild size={openAt === place ? "sm" : "md"}>
      {instance ? (
        <Link to={pages.service(service)}>Show all instances</Link>
      ) : (
        <Link to={pages.section(service, "instances")}>See when they were last here</Link>
      )}
    </Button>
  );
  if (connected || openAt === place) {
    return (
      <>
        {!connected && (
          <Notice banner tone="warning" icon={Unplug} action={action}>
            {title}. This is what was last seen.
          </Notice>
        )}
        <Outlet />
      </>
    );
  }
  return (
    <EmptyState icon={Unplug} title={title} action={action}>
      {instance
        ? "It has stopped, or cannot reach this server. A restarted process comes back under a new name."
        : "Start the application, or check that it can reach this server. Active overrides apply as soon as it connects."}
    </EmptyState>
  );
}
