interface ShopOptions {
  /** Further options of `startAgent`, as source text. */
  agent?: string;
  appenders?: object;
  loggers?: object;
  /** Runs last. */
  script?: string;
}

/** An application whose root is at INFO and prints "LEVEL logger message" to its appender `out`. It has `log`, of shop.payments. */
export function shop({ agent = "", appenders, loggers, script = "" }: ShopOptions = {}) {
  const out = { type: "Console", layout: { type: "Pattern", conversionPattern: "%level %logger %message%newline" } };
  const configuration = {
    appenders: { out, ...appenders },
    root: { level: "INFO", appenders: ["out"] },
    loggers: { "shop.db": { level: "WARN" }, ...loggers },
  };
  return `
    import { configure, getLogger, withContext } from "logtiller";
    import { startAgent } from "logtiller/agent";
    configure(${JSON.stringify(configuration)});
    const log = getLogger("shop.payments");
    getLogger("shop.payments.gateway");
    startAgent({ ${agent} });
    ${script}`;
}
