import { defineAppender } from "../support/define.ts";
import { FILE_OPTIONS } from "./file.ts";
import { Roller } from "./roller.ts";
import { DEFAULT_DATE_PATTERN, RollingNames, type RollingOptions } from "./rolling-names.ts";

export const rollingFileAppender = defineAppender<RollingOptions>({
  type: "RollingFile",
  description: "Writes to a file, and starts a new one by size, by date or at each start.",
  options: {
    ...FILE_OPTIONS,
    rollingStyle: {
      type: "enum",
      values: ["Once", "Size", "Date", "Composite"],
      default: "Composite",
      description: "When to roll: at each start, by size, by date, or by both size and date.",
    },
    maximumFileSize: {
      type: "size",
      default: "10MB",
      aliases: ["maxFileSize"],
      description: "A file of this size rolls before the next event.",
    },
    maxSizeRollBackups: {
      type: "integer",
      // Without a default here, the appender can tell a 0 that was chosen from one that was not.
      description:
        "How many numbered backups to keep for each date. 0, the default, deletes the full file; -1 keeps all.",
    },
    countDirection: {
      type: "integer",
      default: -1,
      description: "Below 0, the newest backup is .1; otherwise the newest has the highest number.",
    },
    datePattern: {
      type: "string",
      default: DEFAULT_DATE_PATTERN,
      description: "A .NET date format that is added to the name. The file rolls when its text changes.",
    },
    staticLogFileName: {
      type: "boolean",
      default: true,
      description: "Always write the plain name. Otherwise the current file has its date and number too.",
    },
    preserveLogFileNameExtension: {
      type: "boolean",
      default: false,
      description: "Put the date and number before the extension: app.1.log.",
    },
    dateTimeStrategy: {
      type: "enum",
      values: ["LocalDateTime", "UniversalDateTime"],
      default: "LocalDateTime",
      description: "Whether dates are local or in UTC.",
    },
  },
  reach: (options) => ({ files: new RollingNames(options).examples() }),
  create: (options, context) => new Roller(options, context),
});
