import type { captureRequestSchema } from "@logtiller/shared/api/captures";
import { propertyCounter, statementCounter } from "@logtiller/shared/statements/counters";
import type { z } from "zod";
import { endpoint, route } from "../../http/route.ts";
import { audited } from "../audit/record.ts";
import { type Audience, requireEnvironment } from "../events/audience.ts";
import { mergeProperties, mergeStatements } from "../events/counts.ts";
import type { Searches } from "../events/search.ts";
import { toSearchResult } from "../events/search.ts";
import type { Feature } from "../feature.ts";
import type { Trees } from "../loggers/trees.ts";
import type { Registry } from "../services/registry.ts";
import { listCaptures } from "./list.ts";
import { applyRetention } from "./retention.ts";
import { saveCapture } from "./save.ts";
import { countStored, searchStored, storedContext } from "./search.ts";
import { deleteCaptures, findCapture, loadEvents } from "./store.ts";
import { storeUpload } from "./upload.ts";

const tag = "Captures";
const READER = { role: "viewer", in: "anywhere" } as const;
const RETENTION_CHECK_MS = 60_000;

export const captureRoutes: Feature<{ registry: Registry; searches: Searches; trees: Trees }> = (context) => {
  const { agents, consoles, jobs, searches } = context;
  const retention = jobs.every(RETENTION_CHECK_MS, "capture retention", () => applyRetention(context));
  retention.runSoon();

  function changed({ environment, service }: { environment: string; service?: string | null }): void {
    consoles.notify({ topic: "captures", environment, service: service ?? undefined });
    consoles.notify({ topic: "services", environment, service: service ?? undefined });
    retention.runSoon();
  }

  async function save(scope: Omit<Audience, "role">, body: z.infer<typeof captureRequestSchema>, signal: AbortSignal) {
    const capture = await saveCapture(context, { ...scope, role: "operator", instance: body.instance }, body, signal);
    changed(capture);
    return capture;
  }

  agents.local.storeCapture = async (agent, upload) => {
    await storeUpload(context, agent, upload);
    changed(agent);
  };

  return [
    route({
      ...endpoint("POST $S/captures"),
      summary: "Save a search of a service",
      tag,
      access: { role: "operator", in: "service" },
      status: 201,
      handle: ({ caller, service, body, signal }) => save({ caller, ...service }, body, signal),
    }),
    route({
      ...endpoint("POST /environments/:environment/captures"),
      summary: "Save a search of an environment",
      description: "It covers the services in which the caller is an operator.",
      tag,
      access: { role: "operator", in: "environment" },
      status: 201,
      async handle({ caller, params: { environment }, body, signal }) {
        await requireEnvironment(context, environment);
        return save({ caller, environment }, body, signal);
      },
    }),
    route({
      ...endpoint("GET /captures"),
      summary: "List captures, newest first",
      tag,
      access: READER,
      handle: ({ caller, query }) => listCaptures(context, caller, query),
    }),
    route({
      ...endpoint("GET /captures/:id"),
      summary: "One capture, without its events",
      tag,
      access: READER,
      handle: ({ caller, params }) => findCapture(context, params.id, caller, "viewer"),
    }),
    route({
      ...endpoint("GET /captures/:id/events"),
      summary: "Search within a capture",
      tag,
      access: READER,
      async handle({ caller, params, query, signal }) {
        const { id } = await findCapture(context, params.id, caller, "viewer");
        return searches.admit(async () =>
          toSearchResult(await searchStored(await loadEvents(context, id), query, signal)),
        );
      },
    }),
    route({
      ...endpoint("GET /captures/:id/statements"),
      summary: "Count the statements within a capture",
      tag,
      access: READER,
      async handle({ caller, params, query, signal }) {
        const { id } = await findCapture(context, params.id, caller, "viewer");
        return searches.admit(async () =>
          mergeStatements(
            await countStored(await loadEvents(context, id), query, signal, statementCounter),
            query.limit,
          ),
        );
      },
    }),
    route({
      ...endpoint("GET /captures/:id/properties"),
      summary: "The most frequent property values within a capture",
      tag,
      access: READER,
      async handle({ caller, params, query, signal }) {
        const { id } = await findCapture(context, params.id, caller, "viewer");
        return searches.admit(async () =>
          mergeProperties(
            await countStored(await loadEvents(context, id), query, signal, propertyCounter),
            query.limit,
          ),
        );
      },
    }),
    route({
      ...endpoint("GET /captures/:id/events/context"),
      summary: "What a capture holds of one instance around one event",
      tag,
      access: READER,
      async handle({ caller, params, query }) {
        const { id } = await findCapture(context, params.id, caller, "viewer");
        return searches.admit(async () => storedContext(await loadEvents(context, id), query));
      },
    }),
    route({
      ...endpoint("DELETE /captures/:id"),
      summary: "Delete a capture",
      tag,
      access: { role: "operator", in: "anywhere" },
      async handle({ caller, params }) {
        const { id, environment, service, title, kind } = await findCapture(context, params.id, caller, "operator");
        await audited(context, async (tx, audit) => {
          if ((await deleteCaptures(tx, [id])) === 0) return;
          const summary = `Deleted the capture "${title}"`;
          await audit({
            environment,
            service,
            actor: caller.name,
            action: "capture.deleted",
            summary,
            before: { id, kind },
          });
        });
        changed({ environment, service });
      },
    }),
  ];
};
