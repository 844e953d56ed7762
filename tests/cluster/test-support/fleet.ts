import { startApp, type TestApp } from "../../support/app.ts";
import type { TestServer } from "../../support/server.ts";

/** A process has room for one real agent, so a fleet is made of sockets that speak its protocol and retry at once. */
const script = (size: number) => `
  import { io } from "socket.io-client";
  const { LOGTILLER_URL: url, LOGTILLER_TOKEN: token } = process.env;
  const head = {
    libraries: [{ name: "fleet", levels: [], capabilities: ["level"] }],
    appenders: [], threshold: "ALL", configuredThreshold: "ALL", readOnly: false, omittedLoggers: 0,
  };
  const loggers = Array.from({ length: 40 }, (_, n) => ({
    name: n ? "logger" + n : null, configuredLevel: null, effectiveLevel: "INFO", additivity: true, appenders: [],
  }));
  for (let n = 0; n < ${size}; n++) {
    const instance = { id: "member-" + n, host: "fleet", pid: n, startedAt: Date.now(), runtime: "test", agentVersion: "0" };
    const auth = { protocol: 1, token, environment: "prod", service: "fleet", instance, capabilities: ["level"] };
    const options = { auth, transports: ["websocket"], forceNew: true, reconnectionDelay: 500, reconnectionDelayMax: 500, randomizationFactor: 0 };
    const socket = io(url + "/agent", options);
    socket.on("connect", () => socket.emit("report", { tree: { head, loggers } }));
    socket.on("connect_error", () => socket.active || setTimeout(() => socket.connect(), 500));
    socket.on("overrides", ({ revision, overrides }) =>
      socket.emit("report", { status: { revision, results: overrides.map(({ id }) => ({ id, state: "applied" })) } }),
    );
  }
`;

export function startFleet(server: TestServer, size: number): Promise<TestApp> {
  return startApp(script(size), { server, wait: false });
}
