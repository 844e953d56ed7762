import { Compass } from "lucide-react";
import { Link, Navigate, Route, Routes } from "react-router";
import { AppendersView } from "../features/appenders/appenders-view.tsx";
import { AuditPage } from "../features/audit/audit-page.tsx";
import { CapturePage } from "../features/captures/capture-page.tsx";
import { CapturesPage } from "../features/captures/captures-page.tsx";
import { ConnectPage } from "../features/connect/connect-page.tsx";
import { BuffersView } from "../features/events/buffers-view.tsx";
import { SearchPage } from "../features/events/search-page.tsx";
import { InstancesView } from "../features/instances/instances-view.tsx";
import { LoggersView } from "../features/loggers/loggers-view.tsx";
import { OverridesPage } from "../features/overrides/overrides-page.tsx";
import { ChangesView } from "../features/permanent/changes-view.tsx";
import { Home } from "../features/services/home.tsx";
import { ServicePage, WhileConnected } from "../features/services/service-page.tsx";
import { SessionGate } from "../features/session/session-gate.tsx";
import { EnvironmentsView } from "../features/settings/environments/environments-view.tsx";
import { ServicesView } from "../features/settings/services/services-view.tsx";
import { SettingsPage } from "../features/settings/settings-page.tsx";
import { TokensView } from "../features/settings/tokens/tokens-view.tsx";
import { UsersView } from "../features/settings/users/users-view.tsx";
import { useServiceScope } from "../service/service-scope.ts";
import { Button } from "../ui/button.tsx";
import { Page } from "../ui/page.tsx";
import { EmptyState } from "../ui/states.tsx";
import { Shell } from "./shell.tsx";

export function AppRoutes() {
  return (
    <Routes>
      <Route
        element={
          <SessionGate>
            <Shell />
          </SessionGate>
        }
      >
        <Route index element={<Home />} />
        <Route path="setup" element={<Navigate replace to="/" />} />
        <Route path="connect" element={<ConnectPage />} />
        <Route path="services/:environment/:name" element={<ServicePage />}>
          <Route element={<WhileConnected />}>
            <Route index element={<LoggersView />} />
            <Route path="appenders" element={<AppendersView />} />
            <Route path="buffers" element={<ServiceBuffers />} />
          </Route>
          <Route path="changes" element={<ChangesView />} />
          <Route path="instances" element={<InstancesView />} />
        </Route>
        <Route path="environments/:environment/search" element={<SearchPage />} />
        <Route path="overrides" element={<OverridesPage />} />
        <Route path="audit" element={<AuditPage />} />
        <Route path="captures" element={<CapturesPage />} />
        <Route path="captures/:id" element={<CapturePage />} />
        <Route path="settings" element={<SettingsPage />}>
          <Route index element={<Navigate replace to="users" />} />
          <Route path="users" element={<UsersView />} />
          <Route path="tokens" element={<TokensView />} />
          <Route path="services" element={<ServicesView />} />
          <Route path="environments" element={<EnvironmentsView />} />
        </Route>
        <Route path="*" element={<NotFound />} />
      </Route>
    </Routes>
  );
}

function ServiceBuffers() {
  const { service, instance } = useServiceScope();
  return <BuffersView environment={service.environment} service={service.name} instance={instance} />;
}

function NotFound() {
  const home = (
    <Button asChild>
      <Link to="/">Go to the services</Link>
    </Button>
  );
  return (
    <Page title="Not found">
      <EmptyState icon={Compass} title="There is no page at this address" action={home}>
        The link may have been cut short.
      </EmptyState>
    </Page>
  );
}
