import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { appenderNameSchema, componentSchema, levelNameSchema, levelSchema, loggerNameSchema } from "./common.ts";

const appenderNamesSchema = z.array(appenderNameSchema).max(1000);

export const loggerStateSchema = z.object({
  name: loggerNameSchema,
  /** Absent for the first library. */
  library: z.string().max(100).optional(),
  /** What the application set on this very logger. */
  configuredLevel: levelNameSchema.nullable(),
  /** What sets `configuredLevel`, as a phrase, where that is not plain: `the filter rule "Default": "Warning"`. */
  levelCause: z.string().max(1000).optional(),
  /** An override on an ancestor reaches it in spite of `configuredLevel`, as it does one of several pino roots. */
  levelYields: z.boolean().optional(),
  /** What an override sets on this very logger, for appenders too. */
  overrideLevel: levelNameSchema.optional(),
  /** The level from which appenders get events, after inheritance and overrides. */
  effectiveLevel: levelNameSchema,
  /** A lower level that holds for the console only, set here or inherited. */
  consoleLevel: levelNameSchema.optional(),
  additivity: z.boolean(),
  /** Attached to this very logger, after overrides. */
  appenders: appenderNamesSchema,
  /** These two are present only where an override changes them. */
  configuredAdditivity: z.boolean().optional(),
  configuredAppenders: appenderNamesSchema.optional(),
  /** Appenders that take this logger's events only from some level up. Descendants that send no list inherit it. */
  appenderLimits: z
    .array(z.object({ appender: appenderNameSchema, level: levelNameSchema, cause: z.string().max(1000) }))
    .max(1000)
    .optional(),
  /** The application refuses changes to it. */
  locked: z.boolean().optional(),
  /** The application keeps its events from the console. */
  hidden: z.boolean().optional(),
});
export type LoggerState = z.infer<typeof loggerStateSchema>;

/** One logging library in a process. The first one owns the root. */
export const librarySchema = z.object({
  /** "logtiller", "pino", "log4net", … */
  name: z.string().max(100),
  /** Of each copy that is bridged, where it is known. */
  versions: z.array(z.string().max(50)).max(20).optional(),
  /** Lowest first. */
  levels: z.array(levelSchema).max(200),
  /** Names from `CAPABILITIES`; unknown ones are ignored. Empty for a read-only agent. */
  capabilities: z.array(z.string().max(100)).max(100),
  /** For a library after the first: its own root, which stands above its loggers in place of the tree's. */
  root: loggerStateSchema.optional(),
  /** Overrides on the tree's root hold for `root` too. */
  followsRoot: z.boolean().optional(),
});
export type Library = z.infer<typeof librarySchema>;

const tunableSchema = z.object({
  threshold: levelNameSchema.optional(),
  filters: z.array(componentSchema).max(200),
  layout: componentSchema.optional(),
});

export const appenderStateSchema = tunableSchema.extend({
  name: appenderNameSchema,
  library: z.string().max(100).optional(),
  type: z.string().max(200),
  /** Its other options, with secrets masked. */
  options: z.record(z.string(), z.unknown()),
  /** The appenders that it forwards to. */
  appenders: appenderNamesSchema.optional(),
  /** What the application set; present only where an override tunes it. */
  configured: tunableSchema.optional(),
  /** The override that created it. */
  createdBy: z.string().max(100).optional(),
});
export type AppenderState = z.infer<typeof appenderStateSchema>;

/** Something that limits an instance, such as a library that could not be bridged. The message says what to do. */
export const noticeSchema = z.object({ code: z.string().max(100), message: z.string().max(2000) });
export type Notice = z.infer<typeof noticeSchema>;

/** Everything about a tree but its loggers. */
export const treeHeadSchema = z.object({
  libraries: z.array(librarySchema).min(1).max(20),
  appenders: z.array(appenderStateSchema).max(1000),
  threshold: levelNameSchema,
  configuredThreshold: levelNameSchema,
  readOnly: z.boolean(),
  /** Loggers left out because the tree is past its limit. */
  omittedLoggers: z.number().int().nonnegative(),
  notices: z.array(noticeSchema).max(50).optional(),
  /** Loggers that are listed only because of an override: the application has not created them. */
  missingLoggers: z.array(loggerNameSchema.unwrap()).max(LIMITS.treeLoggers).optional(),
});
export type TreeHead = z.infer<typeof treeHeadSchema>;

/** An instance's whole tree. */
export interface Tree extends TreeHead {
  loggers: LoggerState[];
}

/** The first of a connection has the head and every logger; later ones have only what changed. */
export const treeChangeSchema = z.object({
  head: treeHeadSchema.optional(),
  loggers: z.array(loggerStateSchema).max(LIMITS.treeLoggers),
  removed: z.array(loggerNameSchema).max(LIMITS.treeLoggers).optional(),
});
export type TreeChange = z.infer<typeof treeChangeSchema>;
