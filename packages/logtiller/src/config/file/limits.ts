/** A file past `bytes`, `depth` or `appenders` is refused. Warnings past their limit are only counted. */
export const FILE_LIMITS = { bytes: 2 * 1024 * 1024, depth: 64, appenders: 1000, warnings: 100 } as const;
