import type { AuditEntry, AuditFilter } from "@logtiller/shared/api/audit";
import type { Caller } from "../../access/caller.ts";
import type { AuditEntry as AuditRow, Prisma } from "../../generated/sqlite/client.ts";
import type { Database } from "../../storage/database.ts";
import { containing, storableTime } from "../../storage/options.ts";

const ROWS_PER_QUERY = 500;
const IDS_PER_QUERY = 10_000;

interface TrailPage {
  readonly before?: number;
  /** How many entries the caller expects to need. */
  readonly size?: number;
  readonly signal?: AbortSignal;
}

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

/**
 * Batches of the entries that match and that the caller may see, newest first, from below the id `before`. Each query
 * looks at a bounded range of ids, so that a search with few matches holds up neither the server nor the database.
 */
export async function* readTrail(db: Database, caller: Caller, filter: AuditFilter, page: TrailPage = {}) {
  const { environment, service, actor, action, from, to } = filter;
  const text = filter.q?.trim().toLowerCase();
  const where: Prisma.AuditEntryWhereInput = {
    environment,
    service,
    actor,
    time: { gte: from && storableTime(Date.parse(from)), lt: to && storableTime(Date.parse(to)) },
    searchText: text ? containing(text) : undefined,
    AND: [
      visibleTo(caller),
      action ? { OR: [{ action }, { action: { startsWith: `${action.replace(/[^a-z.-]/g, "?")}.` } }] } : {},
    ],
  };
  const take = Math.min(page.size ?? ROWS_PER_QUERY, ROWS_PER_QUERY);
  const newest = await db.auditEntry.findFirst({ orderBy: { id: "desc" }, select: { id: true } });
  let below = Math.min(page.before ?? Number.POSITIVE_INFINITY, (newest?.id ?? 0) + 1);
  while (below > 1) {
    page.signal?.throwIfAborted();
    const id = { gte: below - IDS_PER_QUERY, lt: below };
    const rows = await db.auditEntry.findMany({ where: { ...where, id }, orderBy: { id: "desc" }, take });
    if (rows.length > 0) yield rows.map(present);
    below = rows[take - 1]?.id ?? id.gte;
  }
}
