import { LIMITS } from "@logtiller/shared/limits";
import { download } from "../../../lib/download.ts";
import { formatList, plural } from "../../../lib/format.ts";
import { toast } from "../../../ui/toast.tsx";
import { timeZone } from "../preferences.ts";
import { type Search, searchEvents } from "../scope.ts";
import { type Capacity, compareRows, countFitting, type EventRow, eventsOf, type Row, toRow } from "../stream/rows.ts";
import { EXPORT_FORMATS, type ExportFormat, exportEvents } from "../text/export.ts";
import { formatTimestamp } from "../text/time.ts";

const EXPORT: Capacity = { rows: 10_000, size: 50_000_000 };

/** The newest matches in the buffers, with those on the page, which may have left the buffers since. */
async function gather(search: Search, onPage: readonly Row[]) {
  const found = new Map<string, EventRow>();
  const silent = new Set<string>();
  const caveats: string[] = [];
  let cursor: string | undefined;
  try {
    do {
      const page = await searchEvents(search, { limit: LIMITS.searchResults, cursor });
      for (const row of page.events.map(toRow)) found.set(row.key, row);
      for (const id of page.unanswered) silent.add(id);
      cursor = page.nextCursor ?? undefined;
    } while (cursor && found.size < EXPORT.rows && countFitting([...found.values()], EXPORT, "newest") === found.size);
  } catch (error) {
    caveats.push(`The search failed, so events may be missing. ${(error as Error).message}`);
    cursor = undefined;
  }
  for (const row of onPage) if (row.kind === "event") found.set(row.key, row);
  const rows = [...found.values()].sort(compareRows);
  const kept = rows.slice(rows.length - countFitting(rows, EXPORT, "newest"));
  if (cursor || kept.length < rows.length)
    caveats.push("These are the newest matches. Narrow the search for older ones.");
  if (silent.size > 0) caveats.push(`${formatList([...silent])} did not answer.`);
  return { events: eventsOf(kept), caveats };
}

/** Saves a search's result as a file, and says what it lacks. */
export async function exportResult(search: Search, onPage: readonly Row[], format: ExportFormat): Promise<void> {
  const { events, caveats } = await gather(search, onPage);
  if (events.length === 0) return toast.warning("There is nothing to export", caveats.join(" "));
  const zone = timeZone.get();
  const { extension, mediaType } = EXPORT_FORMATS[format];
  const name = `${search.service ?? search.environment}-${formatTimestamp(Date.now(), zone).slice(0, 19)}`;
  download(`${name.replace(/[^\p{L}\p{N}-]+/gu, "-")}.${extension}`, exportEvents(events, format, zone), mediaType);
  toast[caveats.length > 0 ? "warning" : "success"](`Exported ${plural(events.length, "event")}`, caveats.join(" "));
}
