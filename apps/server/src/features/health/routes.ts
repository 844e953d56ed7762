import { z } from "zod";
import { HttpProblem } from "../../errors/problem.ts";
import { route } from "../../http/route.ts";
import { within } from "../../lib/deadline.ts";
import type { Feature } from "../feature.ts";
import { checkDatabase } from "./database-check.ts";

const DATABASE_CHECK_MS = 3000;

const okSchema = z.object({ status: z.literal("ok") });
const OK = { status: "ok" } as const;

/** Anybody can call these, so they say yes or no, and never why. */
export const healthRoutes: Feature = (core) => {
  const { db, stopping } = core;
  checkDatabase(core);

  /** Shared by the requests that overlap, so that they cannot use up the database's connections. */
  let check: Promise<unknown> | undefined;
  function databaseAnswers(): Promise<unknown> {
    check ??= within(DATABASE_CHECK_MS, Promise.resolve(db.$queryRaw`SELECT 1`))
      .catch(() => undefined)
      .finally(() => {
        check = undefined;
      });
    return check;
  }

  return [
    route({
      method: "get",
      path: "/healthz",
      summary: "Whether the process is alive",
      tag: "Operations",
      access: "public",
      response: okSchema,
      handle: () => OK,
    }),
    route({
      method: "get",
      path: "/readyz",
      summary: "Whether to send this server traffic",
      description: "503 while the database is away or the server is stopping. `/metrics` tells more.",
      tag: "Operations",
      access: "public",
      response: okSchema,
      async handle() {
        if (stopping.aborted || !(await databaseAnswers())) throw new HttpProblem(503, "The server is not ready.");
        return OK;
      },
    }),
  ];
};
