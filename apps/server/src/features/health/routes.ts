import { z } from "zod";
import type { Feature } from "../../context.ts";
import { within } from "../../deadline.ts";
import { HttpProblem } from "../../http/problem.ts";
import { route } from "../../http/route.ts";

const DATABASE_CHECK_MS = 3000;

export const healthRoutes: Feature = ({ db, cluster, stopping }) => [
  route({
    method: "get",
    path: "/healthz",
    summary: "Whether the process is alive",
    tag: "Operations",
    access: "public",
    response: z.object({ status: z.literal("ok") }),
    handle: () => ({ status: "ok" as const }),
  }),
  route({
    method: "get",
    path: "/readyz",
    summary: "Whether to send this server traffic",
    description: "503 while the database is away or the server is stopping. Without Redis it is `degraded`, but ready.",
    tag: "Operations",
    access: "public",
    response: z.object({ status: z.enum(["ok", "degraded"]) }),
    async handle() {
      if (stopping.aborted) throw new HttpProblem(503, "The server is stopping.");
      const answered = await within(DATABASE_CHECK_MS, Promise.resolve(db.$queryRaw`SELECT 1`)).catch(() => undefined);
      if (!answered) throw new HttpProblem(503, "The database is unavailable.");
      return { status: cluster.link?.connected === false ? ("degraded" as const) : ("ok" as const) };
    },
  }),
];
