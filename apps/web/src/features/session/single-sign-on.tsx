import type { SsoRefusal } from "@logtiller/shared/api/auth";
import { useQuery } from "@tanstack/react-query";
import { useLocation } from "react-router";
import { apiUrl } from "../../api/client.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/states.tsx";
import { sessionQuery } from "./session.ts";

const REFUSALS: Record<SsoRefusal, string> = {
  "no-role": "You signed in at your provider, but none of your groups has a role in Logtiller. Ask an admin for one.",
  unverified: "Your provider has not verified your email address. Verify it there, then try again.",
  "too-many-groups":
    "You are in too many groups for your provider to list them. Ask an admin; the server's log has the remedy.",
  disabled: "Your user is disabled in Logtiller. An admin can enable it again.",
  denied: "The sign-in was cancelled, or your provider refused it.",
  expired: "The sign-in took too long, or began in another browser or at another address. Try again.",
  unavailable: "Logtiller cannot reach your provider. Try again shortly; the server's log has the cause.",
  failed: "The provider's answer could not be accepted. Try again; the server's log has the cause.",
};

/** The single sign-on button, and why the last attempt failed. It renders nothing when single sign-on is off. */
export function SingleSignOn() {
  const { hash } = useLocation();
  if (!useQuery(sessionQuery).data?.ssoAvailable) return null;
  const refusal = Object.entries(REFUSALS).find(([code]) => hash === `#sso=${code}`)?.[1];
  return (
    <>
      <p className="flex items-center gap-3 text-faint text-xs before:flex-1 before:border-t after:flex-1 after:border-t">
        or
      </p>
      {refusal && <Notice tone="danger">{refusal}</Notice>}
      <Button asChild size="lg" className="hover:bg-hover">
        <a href={apiUrl("/session/sso", { return: location.pathname + location.search })}>
          Continue with single sign-on
        </a>
      </Button>
    </>
  );
}
