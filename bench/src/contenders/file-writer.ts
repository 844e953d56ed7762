import assert from "node:assert/strict";
import { once } from "node:events";
import { answer, logInBursts, onQuestion, settings } from "../program.ts";
import type { Connection } from "../server.ts";
import { fieldsOf, messageOf } from "../workload.ts";

export interface FileWriterSettings {
  writer: keyof typeof WRITERS;
  file: string;
  /** Starts an agent first. */
  connection?: Connection;
}

export interface WriterTurn {
  events: number;
  /** The file is closed within this turn. */
  last: boolean;
}

interface Writer {
  log(index: number): void;
  /** Settles when every line is in the file. */
  finish(): Promise<unknown>;
}

const LOGGER = "shop.payments";
const MESSAGE = "card accepted";

async function logtiller(file: string, layout: "Json" | "Pattern", immediateFlush: boolean): Promise<Writer> {
  const { configure, getLogger, shutdown } = await import("logtiller");
  const pattern = layout === "Pattern" && { conversionPattern: "%date [%thread] %-5level %logger - %message%newline" };
  configure({
    appenders: { file: { type: "File", file, immediateFlush, layout: { type: layout, ...pattern } } },
    root: { appenders: ["file"] },
  });
  const log = getLogger(LOGGER);
  return {
    log: pattern ? (index) => log.info(`${MESSAGE} ${index}`) : (index) => log.info(messageOf(index), fieldsOf(index)),
    finish: shutdown,
  };
}

/** A child, without its process id and host name, and with its numeric time: pino at its leanest. */
async function pino(file: string, options: { sync: boolean; minLength?: number }): Promise<Writer> {
  const { default: createLogger } = await import("pino");
  const destination = createLogger.destination({ dest: file, ...options });
  if (!options.sync) await once(destination, "ready");
  const log = createLogger({ base: null }, destination).child({ logger: LOGGER });
  return {
    log: (index) => log.info(fieldsOf(index), messageOf(index)),
    finish() {
      const closed = once(destination, "close");
      destination.end();
      return closed;
    },
  };
}

async function winston(file: string): Promise<Writer> {
  const { createLogger, format, transports } = (await import("winston")).default;
  const transport = new transports.File({ filename: file });
  await once(transport, "open");
  const log = createLogger({
    format: format.combine(format.timestamp(), format.json()),
    defaultMeta: { logger: LOGGER },
    transports: [transport],
  });
  return {
    log: (index) => log.info(messageOf(index), fieldsOf(index)),
    finish() {
      const finished = once(transport, "finish");
      log.end();
      return finished;
    },
  };
}

async function log4js(file: string, format: "json" | "pattern", type: "file" | "fileSync"): Promise<Writer> {
  const library = (await import("log4js")).default;
  library.addLayout("json", () => (event) => {
    const { startTime: time, level, categoryName: logger, data } = event;
    return JSON.stringify({ time, level: level.levelStr, logger, message: data[0], ...data[1] });
  });
  const layout = format === "json" ? { type: "json" } : { type: "pattern", pattern: "%d [%z] %-5p %c - %m" };
  library.configure({
    appenders: { file: { type, filename: file, layout } },
    categories: { default: { appenders: ["file"], level: "info" } },
  });
  const log = library.getLogger(LOGGER);
  return {
    log:
      format === "json"
        ? (index) => log.info(messageOf(index), fieldsOf(index))
        : (index) => log.info(`${MESSAGE} ${index}`),
    finish: () => new Promise((resolve) => library.shutdown(resolve)),
  };
}

const WRITERS = {
  "logtiller-json-buffered": (file: string) => logtiller(file, "Json", false),
  "logtiller-json-flushed": (file: string) => logtiller(file, "Json", true),
  "logtiller-pattern-buffered": (file: string) => logtiller(file, "Pattern", false),
  "logtiller-pattern-flushed": (file: string) => logtiller(file, "Pattern", true),
  "pino-sync": (file: string) => pino(file, { sync: true }),
  "pino-sync-4k": (file: string) => pino(file, { sync: true, minLength: 4096 }),
  "pino-sync-16k": (file: string) => pino(file, { sync: true, minLength: 16_000 }),
  "pino-async-4k": (file: string) => pino(file, { sync: false, minLength: 4096 }),
  "winston-json": winston,
  "log4js-json": (file: string) => log4js(file, "json", "file"),
  "log4js-pattern-flushed": (file: string) => log4js(file, "pattern", "fileSync"),
};

const { writer, file, connection } = settings<FileWriterSettings>();
const { log, finish } = await WRITERS[writer](file);
if (connection) assert(await (await import("logtiller/agent")).startAgent(connection).ready);

let next = 0;
onQuestion(async ({ events, last }: WriterTurn) => {
  const [first, started] = [next, performance.now()];
  next += events;
  await logInBursts(events, (index) => log(first + index));
  if (last) await finish();
  return { microseconds: (performance.now() - started) * 1000 };
});
answer({ ready: true });
