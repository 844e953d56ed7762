import type { ServiceRef } from "@logtiller/shared/service-ref";
import { useQuery } from "@tanstack/react-query";
import { Activity, Archive, Box, History, Plus, Search, Settings, SlidersHorizontal, TextSearch } from "lucide-react";
import { memo } from "react";
import { Link } from "react-router";
import type { Service } from "../api/services.ts";
import { servicesQuery } from "../api/services.ts";
import { useUnconfirmedEndings } from "../features/overrides/unconfirmed-endings.tsx";
import { openPalette } from "../features/palette/command-palette.tsx";
import { isAdmin, useUser } from "../features/session/session.ts";
import { plural } from "../lib/format.ts";
import { pages } from "../lib/paths.ts";
import { connectedInstances, isServerItself } from "../service/service-scope.ts";
import { Badge } from "../ui/badge.tsx";
import { IconButton } from "../ui/button.tsx";
import { Logo } from "../ui/logo.tsx";
import { navigationOpen } from "../ui/page.tsx";
import { NavItem } from "./nav-item.tsx";
import { UserMenu } from "./user-menu.tsx";

export function Sidebar() {
  const { data: services = [] } = useQuery(servicesQuery);
  const inOrder = services.toSorted(
    (a, b) => Number(isServerItself(a)) - Number(isServerItself(b)) || a.environment.localeCompare(b.environment),
  );
  const environments = [...new Set(inOrder.map((service) => service.environment))];
  const activeOverrides = services.reduce((sum, service) => sum + service.activeOverrides, 0);
  const unconfirmed = useUnconfirmedEndings().length;
  return (
    <nav aria-label="Main" className="flex h-full flex-col gap-px p-2">
      <div className="mb-1 flex h-11 shrink-0 items-center gap-2 pl-2">
        <Logo className="size-5" />
        <span className="flex-1 font-semibold text-base tracking-tight">Logtiller</span>
        <IconButton
          label="Go to anything"
          shortcut={/Mac/.test(navigator.userAgent) ? "⌘ K" : "Ctrl K"}
          onClick={() => {
            navigationOpen.set(false);
            openPalette();
          }}
        >
          <Search />
        </IconButton>
      </div>
      <NavItem to={pages.overview}>
        <Activity /> Overview
      </NavItem>
      <NavItem to={pages.overrides}>
        <SlidersHorizontal />
        <span className="flex-1">Overrides</span>
        {unconfirmed > 0 && <Badge tone="warning">{unconfirmed} unconfirmed</Badge>}
        {activeOverrides > 0 && <Badge tone="accent">{activeOverrides}</Badge>}
      </NavItem>
      <NavItem to={pages.captures}>
        <Archive /> Captures
      </NavItem>
      <NavItem to={pages.audit}>
        <History /> Audit trail
      </NavItem>
      <div className="min-h-0 flex-1 overflow-y-auto">
        {environments.map((name) => (
          <Environment key={name} name={name} services={services.filter(({ environment }) => environment === name)} />
        ))}
      </div>
      <NavItem to={pages.connect}>
        <Plus /> Connect an application
      </NavItem>
      {isAdmin(useUser()) && (
        <NavItem to={pages.settings}>
          <Settings /> Settings
        </NavItem>
      )}
      <UserMenu />
    </nav>
  );
}

function Environment({ name, services }: { name: string; services: Service[] }) {
  return (
    <div className="mt-4 flex flex-col gap-px">
      <div className="flex items-center justify-between pl-2">
        <span className="truncate font-medium text-faint text-xs">{name}</span>
        <IconButton asChild size="icon-sm" label={`Search all of ${name}`}>
          <Link to={pages.search(name)} onClick={() => navigationOpen.set(false)}>
            <TextSearch />
          </Link>
        </IconButton>
      </div>
      {services.map((service) => (
        <ServiceItem
          key={service.name}
          environment={name}
          service={service.name}
          connected={connectedInstances(service).length}
          activeOverrides={service.activeOverrides}
        />
      ))}
    </div>
  );
}

interface ServiceItemProps extends ServiceRef {
  connected: number;
  activeOverrides: number;
}

/** It takes only what it shows, because a service as a whole differs with every fetch, and there may be hundreds. */
const ServiceItem = memo(function ServiceItem({ connected, activeOverrides, ...service }: ServiceItemProps) {
  const instances = plural(connected, "instance");
  const overrides = activeOverrides > 0 ? plural(activeOverrides, "active override") : undefined;
  return (
    <NavItem to={pages.service(service)} label={[service.service, instances, overrides].filter(Boolean).join(", ")}>
      <Box />
      <span className="flex-1 truncate">{service.service}</span>
      {overrides && <span title={overrides} className="size-1.5 rounded-full bg-accent ring-3 ring-accent/20" />}
      <span title={`${instances} connected`} className="min-w-2 text-right font-normal text-xs tabular-nums">
        {connected || "offline"}
      </span>
    </NavItem>
  );
});
