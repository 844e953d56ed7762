import { Lock } from "lucide-react";
import type { ReactNode } from "react";
import { NavLink, Outlet } from "react-router";
import { pages } from "../../lib/paths.ts";
import { Page } from "../../ui/page.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { TAB } from "../../ui/tabs.tsx";
import { isAdmin, useUser } from "../session/session.ts";

const SECTIONS = { users: "Users", tokens: "Tokens", services: "Services", environments: "Environments" };

export function SettingsPage() {
  return (
    <Page title="Settings">
      {isAdmin(useUser()) ? (
        <>
          <nav aria-label="Settings" className="flex shrink-0 gap-5 overflow-x-auto border-b px-4">
            {Object.entries(SECTIONS).map(([section, label]) => (
              <NavLink key={section} to={`${pages.settings}/${section}`} className={TAB}>
                {label}
              </NavLink>
            ))}
          </nav>
          <Outlet />
        </>
      ) : (
        <EmptyState icon={Lock} title="Settings are for admins">
          Ask one if you need another role or a token. Your password is in the menu under your name.
        </EmptyState>
      )}
    </Page>
  );
}

/** What a section is for, and its main button. */
export function SectionBar({ action, children }: { action?: ReactNode; children: ReactNode }) {
  return (
    <div className="flex min-h-11 shrink-0 items-center gap-4 border-b px-4 py-2">
      <p className="flex-1 text-muted text-xs">{children}</p>
      {action}
    </div>
  );
}
