import { type AppOptions, startApp } from "./app.ts";
import { temporaryFolder } from "./process.ts";
import type { TestServer } from "./server.ts";

export interface LoggingAppOptions extends AppOptions {
  /** Options of `startAgent`. */
  readonly agent?: object;
}

/** An application at INFO with a Memory appender "recent". It logs only what a test has it run. */
export function startLoggingApp(server: TestServer, { agent = {}, ...options }: LoggingAppOptions = {}) {
  const script = `
    import { configure, getLogger, withContext } from "logtiller";
    import { startAgent } from "logtiller/agent";
    configure({
      appenders: { recent: { type: "Memory" } },
      root: { level: "INFO", appenders: ["recent"] },
      loggers: { "shop.orders": { level: "WARN" } },
    });
    const log = getLogger("shop.payments");
    const many = (prefix, count, properties) => {
      for (let n = 1; n <= count; n++) log.info(prefix + " " + n, properties);
    };
    const agent = startAgent(${JSON.stringify({ lastWordsFolder: temporaryFolder(), ...agent })});
    log.info("agent started");`;
  return startApp(script, { server, ...options });
}

export const messages = (result: { events: { message: string }[] }) => result.events.map(({ message }) => message);

export const numbered = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix} ${index + 1}`);

export const params = (values: Record<string, unknown>) =>
  new URLSearchParams(Object.entries(values).flatMap(([name, value]) => (value == null ? [] : [[name, `${value}`]])));
