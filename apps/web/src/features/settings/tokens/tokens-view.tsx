import type { CreatedToken, Token } from "@logtiller/shared/api/tokens";
import { formatDuration } from "@logtiller/shared/duration";
import { useQuery } from "@tanstack/react-query";
import { Bot, KeyRound, Plus } from "lucide-react";
import { useState } from "react";
import { useClock } from "../../../lib/clock.ts";
import { cx } from "../../../lib/cx.ts";
import { formatLocalTime, localZone } from "../../../lib/time.ts";
import { Badge } from "../../../ui/badge.tsx";
import { Button } from "../../../ui/button.tsx";
import { Loaded } from "../../../ui/loaded.tsx";
import { EmptyState } from "../../../ui/states.tsx";
import { Table } from "../../../ui/table.tsx";
import { Ago } from "../../../ui/time.tsx";
import { GrantList } from "../grants.tsx";
import { tokensQuery } from "../queries.ts";
import { ScopeLabel } from "../scope.tsx";
import { SectionBar } from "../settings-page.tsx";
import { McpDialog, NewTokenDialog, RevokeDialog, SecretDialog } from "./token-dialogs.tsx";

const COLUMNS = ["Token", "Access", "Created", "Last used", "Expiry", "_Actions"];

export function TokensView() {
  const [creating, setCreating] = useState(false);
  const [created, setCreated] = useState<CreatedToken>();
  const [connecting, setConnecting] = useState(false);
  const create = (
    <span className="flex gap-2">
      <Button onClick={() => setConnecting(true)}>
        <Bot /> <span className="max-sm:sr-only">Connect a coding agent</span>
      </Button>
      <Button variant="primary" onClick={() => setCreating(true)}>
        <Plus /> Create token
      </Button>
    </span>
  );
  return (
    <>
      <SectionBar action={create}>API tokens are for scripts. Agent tokens connect applications.</SectionBar>
      <Loaded query={useQuery(tokensQuery)} what="the tokens">
        {(tokens) =>
          tokens.length === 0 ? (
            <EmptyState icon={KeyRound} title="No tokens yet">
              Create one for each script and each service, so that it can be revoked alone. Tokens from the server's
              environment variables are not listed.
            </EmptyState>
          ) : (
            <Table label="Tokens" columns={COLUMNS} className="flex-1" stacked>
              {tokens.map((token) => (
                <TokenRow key={token.id} token={token} />
              ))}
            </Table>
          )
        }
      </Loaded>
      {connecting && <McpDialog onClose={() => setConnecting(false)} />}
      {creating && <NewTokenDialog onCreated={setCreated} onClose={() => setCreating(false)} />}
      {created && !creating && <SecretDialog created={created} onClose={() => setCreated(undefined)} />}
    </>
  );
}

const SOON_MS = 7 * 86_400_000;

function Expiry({ time }: { time: string }) {
  const left = useClock((now) => Math.ceil((Date.parse(time) - now) / 60_000) * 60_000);
  return (
    <time
      dateTime={time}
      title={`${formatLocalTime(time)} (${localZone})`}
      className={cx(left < SOON_MS && "text-warning")}
    >
      {left > 0 ? `Expires in ${formatDuration(left).split(" ")[0]}` : <Badge tone="danger">Expired</Badge>}
    </time>
  );
}

function TokenRow({ token }: { token: Token }) {
  const [revoking, setRevoking] = useState(false);
  return (
    <tr className="hover:bg-sunken">
      <td className="min-w-0 max-md:flex-1 md:w-1/4">
        <span className="wrap-anywhere mr-2 font-medium">{token.name}</span>{" "}
        <code className="whitespace-nowrap font-mono text-faint text-xs">{token.hint}…</code>
      </td>
      <td className="max-md:order-1 max-md:w-full md:min-w-48">
        {token.kind === "api" ? (
          <GrantList grants={token.grants} />
        ) : (
          <span className="wrap-anywhere flex gap-1.5 text-muted">
            <Badge className="text-ink!">Agent</Badge> <ScopeLabel {...token} />
          </span>
        )}
      </td>
      <td className="wrap-anywhere text-muted max-md:order-1">
        <Ago time={token.createdAt} /> <span className="text-faint">by {token.createdBy}</span>
      </td>
      <td className="whitespace-nowrap text-muted max-md:order-1">
        {token.lastUsedAt ? (
          <>
            <span className="md:hidden">Used </span>
            <Ago time={token.lastUsedAt} />
          </>
        ) : (
          "Never used"
        )}
      </td>
      <td className="whitespace-nowrap text-muted max-md:order-1">
        {token.expiresAt ? <Expiry time={token.expiresAt} /> : <span className="text-faint max-md:hidden">Never</span>}
      </td>
      <td className="md:w-px md:py-1.5!">
        <Button size="sm" aria-label={`Revoke ${token.name}`} onClick={() => setRevoking(true)}>
          Revoke
        </Button>
        {revoking && <RevokeDialog token={token} onClose={() => setRevoking(false)} />}
      </td>
    </tr>
  );
}
