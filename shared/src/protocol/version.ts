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
  // This one is the agent's own, whatever its libraries, so only its handshake lists it.
  "separateConsoleOnly",
] as const;
export type Capability = (typeof CAPABILITIES)[number];

/** Unacknowledged batches that one tail may have under way from one agent. */
export const TAIL_WINDOW = 2;
