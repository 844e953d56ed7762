import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { AuditEntry } from "@logtiller/shared/api/audit";
import { CSV_START, csvRecord } from "@logtiller/shared/csv";
import { endpoint, route } from "../../http/route.ts";
import type { Feature } from "../feature.ts";
import { readTrail } from "./trail.ts";

const tag = "Audit";
const access = { role: "viewer", in: "anywhere" } as const;
const COLUMNS = [
  "id",
  "time",
  "actor",
  "action",
  "environment",
  "service",
  "summary",
  "reason",
  "before",
  "after",
] as const;

function cell(value: unknown): string {
  if (value === null) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}

const FORMATS = {
  csv: {
    type: "text/csv",
    head: CSV_START + csvRecord(COLUMNS),
    line: (entry: AuditEntry) => csvRecord(COLUMNS.map((column) => cell(entry[column]))),
  },
  jsonl: { type: "application/x-ndjson", head: "", line: (entry: AuditEntry) => `${JSON.stringify(entry)}\n` },
};

export const auditRoutes: Feature = ({ db }) => [
  route({
    ...endpoint("GET /audit"),
    summary: "Who changed what, and why",
    description: "Entries about users and tokens are for admins only.",
    tag,
    access,
    async handle({ query: { limit, cursor, ...filter }, caller, signal }) {
      const entries: AuditEntry[] = [];
      const page = { before: cursor ? Number(cursor) : undefined, size: limit + 1, signal };
      for await (const batch of readTrail(db, caller, filter, page)) {
        entries.push(...batch);
        if (entries.length > limit)
          return { entries: entries.slice(0, limit), nextCursor: entries[limit - 1]?.id ?? null };
      }
      return { entries, nextCursor: null };
    },
  }),
  route({
    ...endpoint("GET /audit/export"),
    summary: "Download the audit trail as CSV or JSON lines",
    tag,
    access,
    produces: Object.values(FORMATS).map(({ type }) => type),
    async handle({ query: { format, ...filter }, caller, response, signal }) {
      const { type, head, line } = FORMATS[format];
      const batches = readTrail(db, caller, filter, { signal });
      // Read before anything is sent, so that a database outage can still be answered as one.
      const first = await batches.next();
      async function* lines() {
        yield head + (first.done ? "" : first.value.map(line).join(""));
        for await (const batch of batches) yield batch.map(line).join("");
      }
      response.attachment(`logtiller-audit.${format}`).type(type);
      await pipeline(Readable.from(lines(), { objectMode: false }), response);
    },
  }),
];
