import { createAdapter } from "@socket.io/redis-adapter";
import { Redis } from "ioredis";
import type { Server } from "socket.io";
import { within } from "../lib/deadline.ts";
import { logger } from "../lib/log.ts";
import type { Cluster, Envelope, Link } from "./cluster.ts";

const log = logger("cluster");

const NAMESPACE = "/servers";
const FIRST_CONNECTION_MS = 5000;

/** A message sent while Redis is away is dropped, not queued: the servers catch up from each other and the database. */
function connectPublisher(url: string): Redis {
  const client = new Redis(url, { enableOfflineQueue: false, maxRetriesPerRequest: 0, retryStrategy });
  const publish = client.publish.bind(client);
  // The adapter never looks at the result, so a rejection would end the process.
  client.publish = (channel: string | Buffer, message: string | Buffer) => publish(channel, message).catch(() => 0);
  return client;
}

function retryStrategy(attempt: number): number {
  return Math.min(attempt * 100, 1000);
}

/**
 * Joins the other servers. What concerns them all goes through socket.io's Redis adapter. What concerns one, such as a
 * search's answers, goes to that server's own channel, so that the others need not read it.
 */
export async function linkThroughRedis(cluster: Cluster, io: Server, url: string): Promise<void> {
  const publisher = connectPublisher(url);
  const subscriber = new Redis(url, { maxRetriesPerRequest: null, retryStrategy });
  // Channels ignore Redis's database number, so it goes in their names, to keep two installations apart.
  const key = `logtiller:${publisher.options.db ?? 0}`;
  const inbox = (serverId: string) => `${key}:server:${serverId}`;

  const servers = io.of(NAMESPACE).use((_socket, next) => next(new Error("Invalid namespace")));
  servers.adapter = createAdapter(publisher, subscriber, { key })(servers);
  servers.on("message", (envelope: Envelope) => cluster.receive(envelope));
  subscriber.on("message", (channel, text) => {
    if (channel === inbox(cluster.serverId)) cluster.receive(JSON.parse(text));
  });

  let connected = false;
  let warned = false;
  const link: Link = {
    get connected() {
      return connected;
    },
    broadcast: (envelope) => void servers.serverSideEmit("message", envelope),
    send: (serverId, envelope) => void publisher.publish(inbox(serverId), JSON.stringify(envelope)),
    async close() {
      warned = true;
      await within(1000, Promise.allSettled([publisher.quit(), subscriber.quit()]));
    },
  };
  cluster.link = link;

  const linked = new Promise<void>((resolve) => cluster.linked.add(resolve));
  const up = async () => {
    if (publisher.status !== "ready" || subscriber.status !== "ready") return;
    await subscriber.subscribe(inbox(cluster.serverId));
    if (connected || publisher.status !== "ready") return;
    if (warned) log.info("Redis is back");
    connected = true;
    warned = false;
    cluster.linked.emit();
  };
  const down = (error?: Error) => {
    connected = false;
    if (!warned) log.warn(`Redis is unavailable, so this server reaches only its own agents. ${error?.message ?? ""}`);
    warned = true;
  };
  for (const client of [publisher, subscriber]) {
    client.on("ready", () => up().catch(down));
    client.on("error", down).on("close", () => down());
  }
  await within(FIRST_CONNECTION_MS, linked);
}
