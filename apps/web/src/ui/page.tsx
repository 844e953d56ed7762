import { PanelLeft } from "lucide-react";
import type { ReactNode } from "react";
import { createStore } from "../lib/store.ts";
import { Button } from "./button.tsx";

/** Whether the sidebar is drawn over a narrow screen. */
export const navigationOpen = createStore(false);

interface PageProps {
  /** The heading, and the browser tab's title. */
  title: string;
  /** Shown before the title, such as an environment. */
  context?: string;
  actions?: ReactNode;
  /** Fills a column of fixed height: give the part that scrolls `min-h-0 flex-1 overflow-auto`. */
  children: ReactNode;
}

export function Page({ title, context, actions, children }: PageProps) {
  return (
    <div className="flex min-h-0 min-w-0 flex-1 flex-col">
      <title>{[title, context, "Logtiller"].filter(Boolean).join(" · ")}</title>
      <header className="flex min-h-11 shrink-0 items-center gap-2 border-b px-4">
        <Button
          variant="ghost"
          size="icon"
          aria-label="Open navigation"
          className="-ml-2 lg:hidden"
          onClick={() => navigationOpen.set(true)}
        >
          <PanelLeft />
        </Button>
        <h1 className="min-w-0 flex-1 truncate font-semibold">
          {context && <span className="font-normal text-faint">{context} / </span>}
          {title}
        </h1>
        {actions}
      </header>
      {children}
    </div>
  );
}
