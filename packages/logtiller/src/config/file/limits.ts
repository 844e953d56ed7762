/** A file past any of these is refused, except that warnings past `warningsShown` are only counted. */
export const FILE_LIMITS = {
  bytes: 2 * 1024 * 1024,
  depth: 64,
  appenders: 1000,
  mistakes: 1000,
  warningsShown: 100,
} as const;
