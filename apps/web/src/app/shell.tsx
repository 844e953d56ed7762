import { useEffect } from "react";
import { Outlet } from "react-router";
import { followChanges } from "../api/socket.ts";

export function Shell() {
  useEffect(followChanges, []);
  return (
    <main className="flex h-dvh flex-col bg-surface">
      <Outlet />
    </main>
  );
}
