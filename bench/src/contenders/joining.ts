// An application that knows nothing of Logtiller. It writes each line to standard output, which is a file.
import { writeSync } from "node:fs";
import { Writable } from "node:stream";
import { logInBursts, onQuestion, settings } from "../program.ts";
import { fieldsOf, messageOf } from "../workload.ts";

export interface JoiningSettings {
  library: keyof typeof LIBRARIES;
}

export interface Turn {
  work: "line" | "disabled";
  calls: number;
}

type Calls = Record<Turn["work"], (index: number) => void>;

/** Unless it is synchronous, pino gathers the lines of a burst into a few writes. */
async function pino(sync: boolean): Promise<Calls> {
  const { default: createLogger } = await import("pino");
  const log = sync ? createLogger(createLogger.destination({ dest: 1, sync })) : createLogger();
  return {
    line: (index) => log.info(fieldsOf(index), messageOf(index)),
    disabled: (index) => log.debug(fieldsOf(index), messageOf(index)),
  };
}

async function winston(layout: "json" | "printf"): Promise<Calls> {
  const { createLogger, format, transports } = (await import("winston")).default;
  const stream = new Writable({
    decodeStrings: false,
    write: (line, _encoding, done) => done(void writeSync(1, line)),
  });
  const text = format.printf(
    ({ timestamp, level, message, ...rest }) => `${timestamp} ${level}: ${message} ${JSON.stringify(rest)}`,
  );
  const log = createLogger({
    format: layout === "json" ? format.json() : format.combine(format.timestamp(), text),
    transports: [new transports.Stream({ stream })],
  });
  return {
    line: (index) => log.info(messageOf(index), fieldsOf(index)),
    disabled: (index) => log.debug(messageOf(index), fieldsOf(index)),
  };
}

const LIBRARIES = {
  pino: () => pino(true),
  "pino-default": () => pino(false),
  winston: () => winston("json"),
  "winston-printf": () => winston("printf"),
  async log4js(): Promise<Calls> {
    const log4js = (await import("log4js")).default.configure({
      appenders: { out: { type: "stdout", layout: { type: "basic" } } },
      categories: { default: { appenders: ["out"], level: "info" } },
    });
    const log = log4js.getLogger("shop.payments");
    return {
      line: (index) => log.info(messageOf(index), fieldsOf(index)),
      disabled: (index) => log.debug(messageOf(index), fieldsOf(index)),
    };
  },
  async debug(): Promise<Calls> {
    const createDebug = (await import("debug")).default;
    createDebug.enable("shop:payments");
    createDebug.log = console.log;
    const [on, off] = [createDebug("shop:payments"), createDebug("shop:cart")];
    return {
      line: (index) => on("%s %j", messageOf(index), fieldsOf(index)),
      disabled: (index) => off("%s %j", messageOf(index), fieldsOf(index)),
    };
  },
  async console(): Promise<Calls> {
    return { line: (index) => console.log(messageOf(index), fieldsOf(index)), disabled() {} };
  },
};

const calls = await LIBRARIES[settings<JoiningSettings>().library]();
let next = 0;

/** The CPU time is all since the last turn, so that what the agent does in between counts too. */
let counted = process.cpuUsage();
onQuestion(async (turn: Turn) => {
  const [call, first] = [calls[turn.work], next];
  next += turn.calls;
  await logInBursts(turn.calls, (index) => call(first + index));
  const { user, system } = process.cpuUsage(counted);
  counted = process.cpuUsage();
  return { microseconds: user + system };
});
