import type { Override } from "@logtiller/shared/api/overrides";
import { formatDuration } from "@logtiller/shared/duration";
import { heldUntil, holdersOf } from "@logtiller/shared/rules/holders";
import { describeSettings } from "@logtiller/shared/rules/settings";
import { type Scope, targetLabel } from "./arguments.ts";
import { EXIT } from "./failure.ts";
import { appliedOn, remarkOnWarnings } from "./level.ts";
import type { Client } from "./run.ts";
import { clean, remark, table } from "./terminal.ts";

export async function fetchOverrides(
  { api }: Client,
  scope: Scope | undefined,
  state: "active" | "ended" | "unconfirmed",
): Promise<Override[]> {
  return (await api.get<{ overrides: Override[] }>("overrides", { ...scope, state })).overrides;
}

/** Names the instances that may still hold an ended override, and until when. */
export function remarkOnHolders(override: Override): void {
  const what = `${describeSettings(override)} in ${targetLabel(override)}`;
  for (const holder of holdersOf(override)) {
    const until = heldUntil([holder]) ?? "it reconnects or stops";
    const seen = holder.lastSeenAt ? `, and was last seen at ${holder.lastSeenAt}` : "";
    remark(`${holder.id} may still hold ${what} until ${until}. ${holder.reason}${seen}.`);
  }
}

export async function listOverrides(client: Client, scope: Scope | undefined, options: { ended?: boolean }) {
  const overrides = await fetchOverrides(client, scope, options.ended ? "ended" : "active");
  const head = [
    "SERVICE",
    "CHANGE",
    ...(options.ended ? ["ENDED", "CAUSE"] : ["LEFT", "APPLIED"]),
    "BY",
    "REASON",
    "ID",
  ];
  const state = (override: Override) =>
    override.ended
      ? [override.ended.at, override.ended.cause]
      : [
          override.remainingMs === null ? "permanent" : formatDuration(override.remainingMs),
          `${appliedOn(override)}/${override.instances.length}`,
        ];
  const rows = overrides.map((override) => {
    const { instance, createdBy, reason, id } = override;
    const where = targetLabel(override) + (instance ? ` ${instance}` : "");
    return [where, describeSettings(override), ...state(override), createdBy, reason ?? "", id].map(clean);
  });
  if (rows.length === 0) remark(options.ended ? "No override has ended." : "No override is active.");
  await client.show({ overrides }, () =>
    rows.length ? table([head.map((title) => client.paint("bold", title)), ...rows]) : "",
  );
  for (const override of overrides) {
    remarkOnWarnings(override, ` for ${describeSettings(override)} in ${targetLabel(override)}`);
  }
  for (const override of await fetchOverrides(client, scope, "unconfirmed")) remarkOnHolders(override);
  return EXIT.ok;
}
