// Many agents in one process. A real agent needs a process of its own, so these only speak its protocol: each reports a
// tree, answers a change with its status and the loggers that changed, and answers questions about a made-up buffer.
// Towards a bare server they just acknowledge.
import { constants, setPriority } from "node:os";
import type { Handshake, Report, SearchRequest } from "@logtiller/shared/protocol/agent";
import type { OverrideSet } from "@logtiller/shared/protocol/overrides";
import type { LoggerState, TreeHead } from "@logtiller/shared/protocol/tree";
import { io } from "socket.io-client";
import { activityOf, search, statementsOf, statsOf } from "../fleet-answers.ts";
import { answer, onQuestion, settings } from "../program.ts";
import type { Connection } from "../server.ts";
import { loggerNameOf } from "../workload.ts";

interface Fleet {
  connection: Connection;
  agents: number;
  loggers: number;
  /** The agents are spread over this many services. */
  services?: number;
  /** The number of the first agent, where a fleet takes several processes. */
  first?: number;
  /** When the made-up buffers end. */
  now?: number;
  /** They connect again after a loss, with the real agent's delays and its patience. */
  reconnect?: boolean;
  /** They let the servers have a core first, since real agents run on other machines. */
  polite?: boolean;
}
const { connection, agents, loggers, services, first = 0, now = Date.now(), reconnect, polite } = settings<Fleet>();
if (polite) setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
const { url, ...identity } = connection;

const stateOf = (name: string | null, effectiveLevel: string): LoggerState => ({
  name,
  configuredLevel: name === null ? "INFO" : null,
  effectiveLevel,
  additivity: true,
  appenders: [],
});
const AFFECTED = ["shop.payments", "shop.payments.fraud", "shop.payments.gateway"];
const tree = [null, ...AFFECTED, ...Array.from({ length: loggers - 4 }, (_, index) => loggerNameOf(index))].map(
  (name) => stateOf(name, "INFO"),
);
const head: TreeHead = {
  libraries: [{ name: "logtiller", levels: [], capabilities: ["level"] }],
  appenders: [],
  threshold: "ALL",
  configuredThreshold: "ALL",
  readOnly: false,
  omittedLoggers: 0,
};

function reportOn({ revision, overrides }: OverrideSet): Report {
  const level = overrides.at(-1)?.level;
  return {
    status: { revision, results: overrides.map(({ id }) => ({ id, state: "applied" })) },
    tree: level === undefined ? undefined : { loggers: AFFECTED.map((name) => stateOf(name, level)) },
  };
}

/** Made once, since making it for each agent would keep the shared cores from the servers. */
const statements = statementsOf(now);

const ATTEMPT_MS = 10_000;
const retryDelay = (failures: number) => (Math.min(5000, 250 * 2 ** failures) * (1 + Math.random())) / 2;
const counts = { connected: 0, eventsSent: 0 };

/**
 * A real agent sends its request as soon as it has a connection. This process can send none until its turn ends, so
 * without a limit it would open thousands, and then send all their requests in one burst.
 */
const DIALS_PER_TURN = 250;
const due: (() => void)[] = [];

function dialDue(): void {
  for (const dial of due.splice(0, DIALS_PER_TURN)) dial();
  if (due.length > 0) setImmediate(dialDue);
}

function dialSoon(dial: () => void): void {
  if (due.push(dial) === 1) setImmediate(dialDue);
}

function connect(index: number): Promise<void> {
  const instance = {
    id: `host-${index}`,
    host: "host",
    pid: index,
    startedAt: Date.now(),
    runtime: "node",
    agentVersion: "0",
  };
  const auth: Handshake = { protocol: 1, ...identity, instance, capabilities: ["level", "activity", "statements"] };
  if (services) auth.service += `-${index % services}`;
  const socket = io(`${url}/agent`, {
    auth,
    transports: ["websocket"],
    forceNew: true,
    reconnection: false,
    timeout: ATTEMPT_MS,
  });
  socket.on("overrides", (set: OverrideSet, acknowledge?: (revision: number) => void) => {
    if (acknowledge) acknowledge(set.revision);
    else socket.emit("report", reportOn(set));
  });
  const respond = <Request>(name: string, valueFor: (request: Request) => object) =>
    socket.on(name, (request: Request, reply: (reply: object) => void) =>
      reply({ ok: true, value: valueFor(request) }),
    );
  respond("activity", ({ loggers }: { loggers?: boolean }) => activityOf(index, loggers));
  respond("stats", () => statsOf(index, now));
  respond("statements", () => statements);
  respond("search", (request: SearchRequest) => {
    const found = search(index, now, request);
    counts.eventsSent += found.events.length;
    return found;
  });

  let failures = 0;
  const retry = () => setTimeout(dialSoon, retryDelay(failures++), () => socket.connect());
  socket.on("disconnect", () => {
    counts.connected--;
    if (reconnect) retry();
  });
  return new Promise((resolve, reject) => {
    socket.on("connect_error", reconnect ? retry : reject).on("connect", () => {
      failures = 0;
      counts.connected++;
      socket.emit("report", { tree: { head, loggers: tree } } satisfies Report);
      resolve();
    });
  });
}

const AT_ONCE = 100;
for (let done = 0; done < agents; done += AT_ONCE) {
  await Promise.all(Array.from({ length: Math.min(AT_ONCE, agents - done) }, (_, at) => connect(first + done + at)));
}
onQuestion(() => counts);
answer({});
