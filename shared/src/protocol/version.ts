/** Raised only for a change that an older peer cannot ignore. The server accepts every version up to its own. */
export const PROTOCOL_VERSION = 1;

/** Relative to the server's base path. */
export const SOCKET_PATH = "socket.io";
export const AGENT_NAMESPACE = "/agent";
export const CONSOLE_NAMESPACE = "/console";

/** What a logging library lets its agent do. The console offers nothing else. */
export const CAPABILITIES = [
  "level",
  "consoleOnly",
  "when",
  "budget",
  "flightRecorder",
  "additivity",
  "attach",
  "threshold",
  "appenderThreshold",
  "appenderFilters",
  "appenderLayout",
  "createAppender",
  "costEstimate",
  "testEvent",
  "exportConfig",
  "keep",
] as const;

/** What the agent itself can do, whatever its libraries. Only its handshake lists these. */
export const AGENT_CAPABILITIES = ["separateConsoleOnly", "trigger", "activity", "statements", "traces"] as const;

export type Capability = (typeof CAPABILITIES | typeof AGENT_CAPABILITIES)[number];

export const isLibraryCapability = (name: string) => (CAPABILITIES as readonly string[]).includes(name);

/** Unacknowledged batches that one tail may have under way from one agent. */
export const TAIL_WINDOW = 2;
