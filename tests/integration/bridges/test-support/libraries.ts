/**
 * The same small application on each library. Its loggers are `web`, `shop`, `shop.payments` and `shop.orders`.
 * It defines:
 * - `out`: the lines that reached its one appender;
 * - `say(name, text)`: logs at a level that is on for `web`; `whisper(name, text)`: logs at DEBUG, which is off;
 * - `debugIsOn(name)`, and `setDebug(name)`, which turns DEBUG on as the application itself would;
 * - `bridges`, and `make(name)`, which makes a logger.
 */
export interface Library {
  readonly id: string;
  readonly library: string;
  readonly appender: string;
  /** The level of `say`, and the configured level of `shop`. */
  readonly sayLevel: string;
  readonly quietLevel: string;
  readonly off: string;
  readonly script: string;
}

const LEVELLED = { sayLevel: "INFO", quietLevel: "INFO", off: "OFF" };
const METHODS = `
  const say = (name, text) => loggers[name].info(text);
  const whisper = (name, text) => loggers[name].debug(text);`;

const onPino = (id: string): Library => ({
  ...LEVELLED,
  id,
  library: "pino",
  appender: "stream",
  off: "SILENT",
  script: `
    import pino from "${id}";
    import { pinoBridge } from "logtiller/pino";
    const root = pino({}, { write: (line) => out.push(line) });
    const bridges = [pinoBridge(root)];
    const make = (name) => root.child({ module: name });
    const debugIsOn = (name) => loggers[name].isLevelEnabled("debug");
    const setDebug = (name) => { loggers[name].level = "debug"; };
    ${METHODS}`,
});

export const LIBRARIES: readonly Library[] = [
  {
    ...LEVELLED,
    id: "logtiller",
    library: "logtiller",
    appender: "out",
    script: `
      import { configure, getLogger as make, registerAppender } from "logtiller";
      registerAppender({ type: "List", create: () => ({ append: (event) => void out.push(event.message) }) });
      const settings = { appenders: { out: { type: "List" } }, root: { level: "INFO", appenders: ["out"] } };
      configure(settings);
      const bridges = [];
      const debugIsOn = (name) => loggers[name].isDebugEnabled;
      const setDebug = (name) => configure({ ...settings, loggers: { [name]: { level: "DEBUG" } } });
      ${METHODS}`,
  },
  onPino("pino"),
  onPino("pino9"),
  {
    ...LEVELLED,
    id: "winston",
    library: "winston",
    appender: "list",
    script: `
      import winston from "winston";
      import { winstonBridge } from "logtiller/winston";
      const list = new winston.Transport({ log(info, done) { out.push(info[Symbol.for("message")]); done(); } });
      list.name = "list";
      const root = winston.createLogger({ transports: [list] });
      const bridges = [winstonBridge(root)];
      const make = (name) => root.child({ module: name });
      const debugIsOn = (name) => loggers[name].isDebugEnabled();
      const setDebug = () => { root.level = "debug"; };
      ${METHODS}`,
  },
  {
    ...LEVELLED,
    id: "log4js",
    library: "log4js",
    appender: "out",
    script: `
      import log4js from "log4js";
      import { log4jsBridge } from "logtiller/log4js";
      log4js.configure({
        appenders: { out: { type: { configure: () => (event) => out.push(event.data[0]) } } },
        categories: { default: { appenders: ["out"], level: "info" } },
      });
      const bridges = [log4jsBridge(log4js)];
      const make = (name) => log4js.getLogger(name);
      const debugIsOn = (name) => loggers[name].isDebugEnabled();
      const setDebug = (name) => { loggers[name].level = "debug"; };
      ${METHODS}`,
  },
  {
    id: "debug",
    library: "debug",
    appender: "debug",
    sayLevel: "DEBUG",
    quietLevel: "OFF",
    off: "OFF",
    script: `
      import createDebug from "debug";
      import { debugBridge } from "logtiller/debug";
      createDebug.log = (line) => out.push(line);
      createDebug.enable("web");
      const bridges = [debugBridge(createDebug)];
      const make = (name) => createDebug(name.replaceAll(".", ":"));
      const say = (name, text) => loggers[name](text);
      const whisper = say;
      const debugIsOn = (name) => loggers[name].enabled;
      const setDebug = (name) => createDebug.enable("web," + loggers[name].namespace);`,
  },
];

export const programFor = ({ script }: Library) => `
  import { withContext } from "logtiller";
  import { startAgent } from "logtiller/agent";
  const out = [];
  ${script}
  const agent = startAgent({ bridges });
  const loggers = Object.fromEntries(["web", "shop", "shop.payments", "shop.orders"].map((name) => [name, make(name)]));
  /** Whether the application's own output gets a line from \`action\`. */
  const writes = (action) => { out.length = 0; action(); return out.length > 0; };
`;
