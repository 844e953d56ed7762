// Many agents in one process. A real agent needs a process of its own, so these only speak its protocol: each reports a
// tree, and answers a change with its status and the loggers that changed. Towards a bare server they just acknowledge.
import { ACTIVITY } from "@logtiller/shared/limits";
import type { Activity } from "@logtiller/shared/protocol/activity";
import type { Handshake, Report } from "@logtiller/shared/protocol/agent";
import type { OverrideSet } from "@logtiller/shared/protocol/overrides";
import type { LoggerState, TreeHead } from "@logtiller/shared/protocol/tree";
import { io } from "socket.io-client";
import { answer, settings } from "../program.ts";
import type { Connection } from "../server.ts";
import { loggerNameOf } from "../workload.ts";

interface Fleet {
  connection: Connection;
  agents: number;
  loggers: number;
  /** The agents are spread over this many services. */
  services?: number;
}
const { connection, agents, loggers, services } = settings<Fleet>();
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

function activityOf(index: number): Activity {
  const series = (most: number) => Array.from({ length: ACTIVITY.buckets }, (_, bucket) => (index + bucket * 7) % most);
  const time = Date.now() - (Date.now() % ACTIVITY.bucketMs);
  return {
    time,
    events: series(500).map((count) => count + 10),
    warnings: series(5),
    errors: series(index % 10 ? 1 : 3),
  };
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
  const auth: Handshake = { protocol: 1, ...identity, instance, capabilities: ["level", "activity"] };
  if (services) auth.service += `-${index % services}`;
  const socket = io(`${url}/agent`, { auth, transports: ["websocket"], forceNew: true, reconnection: false });
  socket.on("overrides", (set: OverrideSet, acknowledge?: (revision: number) => void) => {
    if (acknowledge) acknowledge(set.revision);
    else socket.emit("report", reportOn(set));
  });
  socket.on("activity", (_request, reply: (reply: object) => void) => reply({ ok: true, value: activityOf(index) }));
  return new Promise((resolve, reject) => {
    socket.on("connect_error", reject).on("connect", () => {
      socket.emit("report", { tree: { head, loggers: tree } } satisfies Report);
      resolve();
    });
  });
}

const AT_ONCE = 100;
for (let first = 0; first < agents; first += AT_ONCE) {
  await Promise.all(Array.from({ length: Math.min(AT_ONCE, agents - first) }, (_, index) => connect(first + index)));
}
answer({});
