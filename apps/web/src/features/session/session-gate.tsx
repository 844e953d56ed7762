import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Loaded } from "../../ui/loaded.tsx";
import { sessionQuery, UserContext } from "./session.ts";
import { SetupForm } from "./setup-form.tsx";
import { SignInForm } from "./sign-in-form.tsx";

/** Asks for credentials at whatever address was opened, so that a pasted link survives signing in. */
export function SessionGate({ children }: { children: ReactNode }) {
  const session = useQuery(sessionQuery);
  if (session.data?.user) return <UserContext value={session.data.user}>{children}</UserContext>;
  return (
    <main className="flex min-h-dvh flex-col items-center justify-center p-4 pb-[12vh]">
      <Loaded query={session} what="the console">
        {({ setupNeeded }) => (setupNeeded ? <SetupForm /> : <SignInForm />)}
      </Loaded>
    </main>
  );
}
