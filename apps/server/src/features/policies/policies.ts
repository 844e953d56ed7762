import type { Policy } from "@logtiller/shared/api/services";
import type { EnvironmentPolicy } from "../../generated/sqlite/client.ts";
import type { Transaction } from "../../storage/database.ts";

export function toPolicy(row: EnvironmentPolicy | null | undefined): Policy {
  return {
    requireReason: row?.requireReason ?? false,
    maxTtlMs: row?.maxTtlSeconds ? row.maxTtlSeconds * 1000 : null,
    traceUrl: row?.traceUrl ?? undefined,
  };
}

export async function policyOf(tx: Transaction, environment: string): Promise<Policy> {
  return toPolicy(await tx.environmentPolicy.findUnique({ where: { environment } }));
}
