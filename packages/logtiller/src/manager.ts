import { stopWatching } from "./config/file/watch.ts";
import type { Appender } from "./core/components.ts";
import type { Logger } from "./core/logger.ts";
import { repository } from "./core/repository.ts";

/**
 * The logger of this name, or of this class's name; always the same object for the same name. Dots make the hierarchy.
 * Name loggers after code, not data: the console lists only the first 20,000.
 * @throws TypeError for anything but a string or a named class.
 */
export function getLogger(name: string | (abstract new (...parameters: never[]) => unknown)): Logger {
  if (typeof name === "string") return repository.getLogger(name);
  if (typeof name === "function" && name.name) return repository.getLogger(name.name);
  throw new TypeError('getLogger takes a name, such as "shop.payments", or a named class');
}

/** The running appender of this name, such as a `MemoryAppender` to read events from. */
export function getAppender<Kind extends Appender = Appender>(name: string): Kind | undefined {
  return repository.allAppenders().get(name)?.slot.appender as Kind | undefined;
}

/** Sends what appenders hold and closes them. Safe to call twice. Later events reach no appender until `configure`. */
export function shutdown(): Promise<void> {
  stopWatching();
  return repository.shutdown();
}
