import type { ReactNode } from "react";
import { NavLink } from "react-router";
import { navigationOpen } from "../ui/page.tsx";

export function NavItem({ to, label, children }: { to: string; label?: string; children: ReactNode }) {
  return (
    <NavLink
      to={to}
      aria-label={label}
      onClick={() => navigationOpen.set(false)}
      className="flex h-7 pointer-coarse:h-10 shrink-0 items-center gap-2 rounded-md px-2 font-medium text-muted hover:bg-ink/4 aria-[current=page]:bg-ink/7 aria-[current=page]:text-ink [&>svg]:text-faint"
    >
      {children}
    </NavLink>
  );
}
