import { X } from "lucide-react";
import { Dialog } from "radix-ui";
import { useEffect, useRef } from "react";
import { Outlet, useLocation } from "react-router";
import { followChanges } from "../api/socket.ts";
import { CommandPalette } from "../features/palette/command-palette.tsx";
import { useStore } from "../lib/store.ts";
import { Button } from "../ui/button.tsx";
import { navigationOpen } from "../ui/page.tsx";
import { Banners } from "./banners.tsx";
import { CrashBoundary } from "./crash-boundary.tsx";
import { Sidebar } from "./sidebar.tsx";

export function Shell() {
  useEffect(followChanges, []);
  const main = useRef<HTMLElement>(null);
  return (
    <div className="flex h-dvh">
      <Button className="fixed top-2 left-2 z-50 not-focus:-translate-y-20" onClick={() => main.current?.focus()}>
        Skip to the page
      </Button>
      <div className="w-56 shrink-0 max-lg:hidden">
        <Sidebar />
      </div>
      <Drawer />
      <CommandPalette />
      <main
        ref={main}
        tabIndex={-1}
        className="flex min-w-0 flex-1 flex-col overflow-hidden bg-surface outline-none lg:my-2 lg:mr-2 lg:rounded-lg lg:border lg:shadow-control"
      >
        <Banners />
        <CrashBoundary place={useLocation().pathname}>
          <Outlet />
        </CrashBoundary>
      </main>
    </div>
  );
}

function Drawer() {
  return (
    <Dialog.Root open={useStore(navigationOpen)} onOpenChange={navigationOpen.set}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 bg-black/40" />
        <Dialog.Content aria-describedby={undefined} className="fixed inset-y-0 left-0 z-40 w-72 border-r bg-canvas">
          <Dialog.Title className="sr-only">Navigation</Dialog.Title>
          <Sidebar />
          <Dialog.Close asChild>
            <Button size="icon" aria-label="Close navigation" className="absolute top-2 left-full ml-2">
              <X />
            </Button>
          </Dialog.Close>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
