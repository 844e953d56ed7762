import { createAdapter } from "@socket.io/redis-adapter";
import { Redis } from "ioredis";
import type { Server } from "socket.io";
import { within } from "../lib/deadline.ts";
import type { Health } from "../lib/health.ts";
import type { Jobs } from "../lib/jobs.ts";
import type { Cluster, Envelope } from "./cluster.ts";

const NAMESPACE = "/servers";
const FIRST_CONNECTION_MS = 5000;
const ECHO_MS = 1000;
/** Counted in echoes rather than time, so that a pause of this server does not look like Redis's silence. */
const MISSED_ECHOES = 4;
const SILENCE = new Error("No answer");

/** A message sent while Redis is away is dropped, not queued: the servers catch up from each other and the database. */
function connect(url: string): Redis {
  return new Redis(url, {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResubscribe: false,
    retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  });
}

/**
 * socket.io's adapter subscribes only once and never looks at a result, so a rejection would end the process. This
 * notes what it subscribes to, and returns the function that does so on each new connection.
 */
function deferSubscriptions(subscriber: Redis): () => Promise<unknown> {
  const subscriptions: (() => unknown)[] = [];
  for (const method of ["subscribe", "psubscribe"] as const) {
    const subscribe = subscriber[method].bind(subscriber) as (...channels: unknown[]) => unknown;
    subscriber[method] = async (...channels: unknown[]) => subscriptions.push(() => subscribe(...channels));
  }
  return () => Promise.all(subscriptions.map((subscribe) => subscribe()));
}

/** A write costs more than the message in it, and a fleet that connects makes a message for each agent. */
function writeOncePerTurn({ stream }: Redis): void {
  if (!stream || stream.writableCorked) return;
  stream.cork();
  setImmediate(() => stream.uncork());
}

function causeOf(error: Error | undefined): string {
  if (error === SILENCE) return "It does not answer.";
  if (/^(WRONGPASS|NOAUTH|ERR .*(AUTH|password))/.test(error?.message ?? ""))
    return "It refuses the server's password.";
  return error?.name === "ReplyError" ? "It refuses the server's commands." : "It cannot be reached.";
}

/**
 * Joins the other servers. What concerns them all goes through socket.io's Redis adapter. What concerns one, such as a
 * search's answers, goes to that server's own channel, so that the others need not read it.
 */
export async function linkThroughRedis(
  { cluster, health, jobs }: { cluster: Cluster; health: Health; jobs: Jobs },
  io: Server,
  url: string,
): Promise<void> {
  const [publisher, subscriber] = [connect(url), connect(url)];
  const publish = publisher.publish.bind(publisher);
  publisher.publish = (channel: string | Buffer, message: string | Buffer) => {
    writeOncePerTurn(publisher);
    return publish(channel, message).catch(() => 0);
  };
  const subscribeAll = deferSubscriptions(subscriber);
  // Channels ignore Redis's database number, so it goes in their names, to keep two installations apart.
  const key = `logtiller:${publisher.options.db ?? 0}`;
  const inbox = (serverId: string) => `${key}:server:${serverId}`;
  const ownInbox = inbox(cluster.serverId);

  let connected = false;
  let closing = false;
  let missedEchoes = 0;

  const servers = io.of(NAMESPACE).use((_socket, next) => next(new Error("Invalid namespace")));
  servers.adapter = createAdapter(publisher, subscriber, { key })(servers);
  servers.on("message", (envelope: Envelope) => cluster.receive(envelope));
  void subscriber.subscribe(ownInbox);
  subscriber.on("message", (channel, text) => {
    if (channel === ownInbox) cluster.receive(JSON.parse(text));
  });
  cluster.link = {
    get connected() {
      return connected;
    },
    broadcast: (envelope) => void servers.serverSideEmit("message", envelope),
    send: (serverId, envelope) => void publisher.publish(inbox(serverId), JSON.stringify(envelope)),
    async close() {
      closing = true;
      await Promise.allSettled([publisher.quit(), subscriber.quit()]);
    },
  };

  function down(error?: Error): void {
    connected = false;
    // Each failed attempt to reconnect also closes a connection, which says nothing new.
    if (closing || (health.has("redis") && error?.name !== "ReplyError")) return;
    health.fail("redis", `Redis is unavailable, so this server reaches only its own agents. ${causeOf(error)}`, error);
  }

  // The link is up only while a message to this server's own channel comes back, which tries both connections.
  const echo: Envelope = { from: cluster.serverId, topic: "echo", payload: null };
  const bothReady = () => publisher.status === "ready" && subscriber.status === "ready";
  const sendEcho = () => (bothReady() ? publish(ownInbox, JSON.stringify(echo)) : undefined);
  cluster.topic(echo.topic, () => {
    missedEchoes = 0;
    if (connected || !bothReady()) return;
    connected = true;
    health.recover("redis");
    cluster.linked.emit();
  });
  let bytesRead: number[] = [];
  jobs.every(ECHO_MS, "check Redis", () => {
    // Under load an echo can wait behind other messages. While both connections deliver, Redis is not silent.
    const earlier = bytesRead;
    bytesRead = [publisher, subscriber].map((client) => client.stream?.bytesRead ?? 0);
    if (connected && bytesRead.every((bytes, index) => bytes !== earlier[index])) missedEchoes = 0;
    if (++missedEchoes <= MISSED_ECHOES) return void sendEcho()?.catch(down);
    missedEchoes = 0;
    down(SILENCE);
    for (const client of [publisher, subscriber]) client.stream?.destroy();
  });
  for (const client of [publisher, subscriber]) {
    client.on("ready", () => bothReady() && subscribeAll().then(sendEcho).catch(down));
    client.on("error", down).on("close", () => down());
  }

  // The server starts without Redis too, as soon as it knows.
  const settled = new Promise<void>((resolve) => {
    cluster.linked.add(resolve);
    health.changed.add(() => health.has("redis") && resolve());
  });
  await within(FIRST_CONNECTION_MS, settled);
}
