import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import {
  type AuditEntry,
  auditExportParamsSchema,
  auditListSchema,
  auditParamsSchema,
} from "@logtiller/shared/api/audit";
import { CSV_START, csvRecord } from "@logtiller/shared/csv";
import { API, route } from "../../http/route.ts";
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
    method: "get",
    path: `${API}/audit`,
    summary: "Who changed what, and why",
    description: "Entries about users and tokens are for admins only.",
    tag,
    access,
    query: auditParamsSchema,
    response: auditListSchema,
    async handle({ query: { limit, cursor, ...filter }, caller }) {
      const entries: AuditEntry[] = [];
      for await (const entry of readTrail(db, caller, filter, cursor ? Number(cursor) : undefined, limit + 1)) {
        if (entries.length === limit) return { entries, nextCursor: entries.at(-1)?.id ?? null };
        entries.push(entry);
      }
      return { entries, nextCursor: null };
    },
  }),
  route({
    method: "get",
    path: `${API}/audit/export`,
    summary: "Download the audit trail as CSV or JSON lines",
    tag,
    access,
    query: auditExportParamsSchema,
    produces: Object.values(FORMATS).map(({ type }) => type),
    async handle({ query: { format, ...filter }, caller, response }) {
      const { type, head, line } = FORMATS[format];
      const entries = readTrail(db, caller, filter);
      // Read before anything is sent, so that a database outage can still be answered as one.
      const first = await entries.next();
      async function* lines() {
        yield head + (first.done ? "" : line(first.value));
        for await (const entry of entries) yield line(entry);
      }
      response.attachment(`logtiller-audit.${format}`).type(type);
      await pipeline(Readable.from(lines()), response);
    },
  }),
];
