import type { CaptureList, captureListParamsSchema } from "@logtiller/shared/api/captures";
import type { z } from "zod";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { invalidField } from "../../errors/problem.ts";
import { toCapture, WITH_SERVICES } from "./store.ts";

const DAY_MS = 86_400_000;

/** The cursor holds a position in the order, not a row's id, because that row may be deleted between two pages. */
function olderThan(cursor: string) {
  const [, time, id] = /^(\d{1,14})\.([\w-]+)$/.exec(cursor) ?? [];
  if (!id) throw invalidField("cursor", "It is not the nextCursor of a list of captures");
  const createdAt = new Date(Number(time));
  return { OR: [{ createdAt: { lt: createdAt } }, { createdAt, id: { lt: id } }] };
}

export async function listCaptures(
  { db, settings }: Core,
  caller: Caller,
  { environment, service, kind, limit, cursor }: z.infer<typeof captureListParamsSchema>,
): Promise<CaptureList> {
  const visible = caller.where("viewer");
  const rows = await db.capture.findMany({
    where: {
      environment,
      kind,
      services: { every: visible.OR && visible, some: service === undefined ? undefined : { service } },
      ...(cursor ? olderThan(cursor) : {}),
    },
    orderBy: [{ createdAt: "desc" }, { id: "desc" }],
    take: limit + 1,
    include: WITH_SERVICES,
  });
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  const { captureRetention, captureStorage } = settings;
  return {
    captures: rows.slice(0, limit).map((row) => toCapture(row, settings)),
    nextCursor: last ? `${last.createdAt.getTime()}.${last.id}` : null,
    retention: { days: Number.isFinite(captureRetention) ? captureRetention / DAY_MS : null, bytes: captureStorage },
  };
}
