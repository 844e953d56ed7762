import { createServer } from "node:http";
import { shutdown } from "logtiller";
import type { Server as SocketServer } from "socket.io";
import { z } from "zod";
import { type AgentPass, Credentials } from "./access/credentials.ts";
import { AgentGateway } from "./agents/gateway.ts";
import { AgentHub } from "./agents/hub.ts";
import { Presence } from "./agents/presence.ts";
import { Cluster } from "./cluster/cluster.ts";
import { ConsoleHub } from "./consoles/hub.ts";
import type { Core } from "./core.ts";
import { apiDocsRoute } from "./features/api-docs/route.ts";
import { offerSetup } from "./features/auth/setup.ts";
import { startOwnAgent } from "./features/own-agent/start.ts";
import { startFeatures } from "./features.ts";
import { createApp } from "./http/app.ts";
import { drainable, listen } from "./http/listen.ts";
import { openApiDocument } from "./http/openapi.ts";
import { API, type Route, route } from "./http/route.ts";
import { paceWebSockets } from "./http/upgrades.ts";
import { within } from "./lib/deadline.ts";
import { Health } from "./lib/health.ts";
import { Jobs } from "./lib/jobs.ts";
import { configureLogging, logger } from "./lib/log.ts";
import { createSocketServer } from "./lib/sockets.ts";
import { type ServerSettings, weakTokenWarnings } from "./settings/settings.ts";
import { openDatabase } from "./storage/database.ts";
import { warnIfShared } from "./storage/sharing.ts";

export interface RunningServer {
  /** Where processes on this machine reach it, base path included, without a final slash. */
  readonly url: string;
  /** Where people reach it. */
  readonly link: string;
  /** Makes the first admin; absent once there is a user. */
  readonly setupLink?: string;
  /** An agent token that is not stored, and that only this process accepts. */
  issueAgentToken(pass?: AgentPass): string;
  /** Finishes the requests under way, then closes everything. */
  stop(): Promise<void>;
}

const log = logger("server");

/** The longest query is 18 KB in an address when its script takes three bytes a character. */
const HEADER_BYTES = 32 * 1024;
/** Together within the ten seconds that container engines allow by default. */
const DRAIN_MS = 7000;
const JOBS_MS = 1500;
const CLOSE_MS = 1000;

async function createCore(settings: ServerSettings, io: SocketServer, stopping: AbortSignal): Promise<Core> {
  const db = await openDatabase(settings);
  const cluster = new Cluster();
  const jobs = new Jobs();
  const health = new Health();
  const credentials = new Credentials(db, cluster, jobs, settings);
  const presence = new Presence(cluster, jobs);
  const agents = new AgentHub(cluster, presence, new AgentGateway(io, cluster.serverId, presence, credentials));
  const consoles = new ConsoleHub(io, cluster, credentials, health, settings, () => presence.count);
  return { settings, db, cluster, jobs, health, credentials, agents, consoles, stopping };
}

async function allRoutes(core: Core): Promise<Route[]> {
  const routes = await startFeatures(core);
  routes.push(
    route({
      method: "get",
      path: `${API}/openapi.json`,
      summary: "This API as an OpenAPI document",
      tag: "Operations",
      access: "signed-in",
      response: z.record(z.string(), z.unknown()),
      handle: () => openApiDocument(routes, core.settings.basePath),
    }),
    apiDocsRoute(() => openApiDocument(routes, core.settings.basePath), core.settings.basePath),
  );
  return routes;
}

export async function startServer(settings: ServerSettings): Promise<RunningServer> {
  configureLogging(settings.logLevel);
  for (const warning of weakTokenWarnings(settings)) log.warn(warning);
  const stopping = new AbortController();
  const io = createSocketServer(settings.basePath);
  const core = await createCore(settings, io, stopping.signal);
  await warnIfShared(settings, core.jobs);
  const routes = await allRoutes(core);

  const http = createServer({ maxHeaderSize: HEADER_BYTES }, createApp(core, routes));
  io.attach(http);
  paceWebSockets(http);
  const drain = drainable(http);
  if (settings.redisUrl) {
    const { linkThroughRedis } = await import("./cluster/redis-link.ts");
    await linkThroughRedis(core, io, settings.redisUrl);
  }
  const url = await listen(http, settings);
  const link = settings.publicUrl ?? `${url}/`;
  const secret = await offerSetup(core.db);
  const ownAgent = settings.selfAgent ? await startOwnAgent(url, core.credentials) : undefined;

  return {
    url,
    link,
    setupLink: secret && `${link}setup#secret=${secret}`,
    issueAgentToken: (pass) => core.credentials.issueAgentToken(pass),
    async stop() {
      log.info("Stopping");
      await ownAgent?.stop();
      stopping.abort();
      // Sockets stay open meanwhile, since a change that is under way waits for its agents.
      await within(DRAIN_MS, drain());
      io.engine.close();
      core.agents.presence.stop();
      await within(JOBS_MS, core.jobs.stop());
      await within(CLOSE_MS, Promise.allSettled([core.cluster.link?.close(), core.db.$disconnect()]));
      await shutdown();
    },
  };
}
