import type { AuditEntry, AuditFilter } from "@logtiller/shared/api/audit";
import type { Caller } from "../../access/caller.ts";
import type { AuditEntry as AuditRow, Prisma } from "../../generated/sqlite/client.ts";
import type { Database } from "../../storage/database.ts";
import { storableTime } from "../../storage/options.ts";

const BATCH = 500;

function present(row: AuditRow): AuditEntry {
  const { actor, action, environment, service, summary, reason } = row;
  return {
    id: String(row.id),
    time: row.time.toISOString(),
    actor,
    action,
    environment,
    service,
    summary,
    before: JSON.parse(row.before ?? "null"),
    after: JSON.parse(row.after ?? "null"),
    reason,
  };
}

function visibleTo(caller: Caller): Prisma.AuditEntryWhereInput {
  if (caller.may("admin", {})) return {};
  return {
    OR: [
      { adminOnly: false, ...caller.where("viewer") },
      { adminOnly: true, ...caller.where("admin") },
    ],
  };
}

/** The entries that match and that the caller may see, newest first, from below the id `before`. */
export async function* readTrail(db: Database, caller: Caller, filter: AuditFilter, before?: number, batch = BATCH) {
  const { environment, service, actor, action, from, to } = filter;
  const text = filter.q?.trim().toLowerCase() ?? "";
  const where: Prisma.AuditEntryWhereInput = {
    environment,
    service,
    actor,
    time: { gte: from && storableTime(Date.parse(from)), lt: to && storableTime(Date.parse(to)) },
    // `contains` is LIKE, so this only narrows the rows down: "_" stands for the characters that LIKE reads specially.
    searchText: text ? { contains: text.replace(/[%\\]/g, "_") } : undefined,
    AND: [
      visibleTo(caller),
      action ? { OR: [{ action }, { action: { startsWith: `${action.replace(/[^a-z.-]/g, "?")}.` } }] } : {},
    ],
  };
  for (let below = before; ; ) {
    const rows = await db.auditEntry.findMany({
      where: { ...where, id: { lt: below } },
      orderBy: { id: "desc" },
      take: batch,
    });
    yield* rows.filter(({ searchText }) => searchText.includes(text)).map(present);
    if (rows.length < batch) return;
    below = rows.at(-1)?.id;
  }
}
