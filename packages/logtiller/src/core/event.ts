import type { Level } from "@logtiller/shared/levels";
import type { ErrorInfo, JsonObject } from "@logtiller/shared/values";

export interface CallerLocation {
  readonly className?: string;
  readonly method?: string;
  readonly file?: string;
  readonly line?: number;
  /** Nearest first; captured only for `%stacktrace{n}`. */
  readonly callers?: readonly CallerLocation[];
}

/** One logged event. It is plain, bounded data that holds no application object, so it is safe to keep. */
export interface LogEvent {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly level: Level;
  readonly logger: string;
  readonly message: string;
  /** The format string that gave the message, if one did. */
  readonly template?: string;
  /** The global context, then the async context, then the call's own. The nested context is the property `NDC`. */
  readonly properties: JsonObject;
  readonly error?: ErrorInfo;
  /** Captured only when a layout on the event's route asks for it. */
  readonly location?: CallerLocation;
  /** These four are set only on an event from elsewhere; layouts otherwise show this process's own. */
  readonly thread?: string;
  readonly domain?: string;
  readonly identity?: string;
  readonly userName?: string;
}
