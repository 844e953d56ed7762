import { configure, getLogger, type Logger, registerConverter } from "logtiller";

/** The logger of one part of the server. */
export function logger(part: string): Logger {
  return getLogger(`logtiller.${part}`);
}

export function configureLogging(level: string): void {
  registerConverter("fields", ({ properties }) =>
    Object.keys(properties).length > 0 ? ` ${JSON.stringify(properties)}` : "",
  );
  const layout = { type: "Pattern", conversionPattern: "%date %-5level %logger - %message%fields%newline" };
  configure({
    appenders: { console: { type: "Console", layout } },
    root: { level, appenders: ["console"] },
  });
}
