import type { OptionSpecs } from "@logtiller/shared/options";
import type { AppenderContext } from "../../core/components.ts";
import { defineAppender } from "../support/define.ts";
import { ENCODING_OPTION, findEncoding } from "../support/encodings.ts";
import { LogFile } from "./log-file.ts";
import { resolvePath } from "./paths.ts";

export interface FileOptions {
  readonly file: string;
  readonly appendToFile: boolean;
  readonly immediateFlush: boolean;
  readonly encoding: string;
  readonly lockingModel: "ExclusiveLock" | "MinimalLock" | "InterProcessLock" | "NoLock";
}

export const FILE_OPTIONS: OptionSpecs = {
  file: { type: "string", required: true, description: "The path. Missing folders are created." },
  appendToFile: {
    type: "boolean",
    default: true,
    description: "False starts afresh when the process first opens the file.",
  },
  immediateFlush: {
    type: "boolean",
    default: true,
    description: "Write each event at once. Otherwise they are written together, within 100 ms and at exit.",
  },
  encoding: ENCODING_OPTION,
  lockingModel: {
    type: "enum",
    values: ["ExclusiveLock", "MinimalLock", "InterProcessLock", "NoLock"],
    default: "ExclusiveLock",
    description: "MinimalLock or InterProcessLock when several processes write the file.",
  },
};

export function isShared({ lockingModel }: FileOptions): boolean {
  return lockingModel === "MinimalLock" || lockingModel === "InterProcessLock";
}

export function createLogFile(options: FileOptions, context: AppenderContext): LogFile {
  const encoding = findEncoding(options.encoding);
  const shared = isShared(options);
  const rolledByOthers = shared && "rollingStyle" in options;
  return new LogFile({ encoding, buffered: !options.immediateFlush, shared, rolledByOthers }, context);
}

export const fileAppender = defineAppender<FileOptions>({
  type: "File",
  description: "Writes to a file.",
  options: FILE_OPTIONS,
  reach: ({ file }) => ({ files: [resolvePath(file)] }),
  create(options, context) {
    const path = resolvePath(options.file);
    const file = createLogFile(options, context);
    return {
      open: () => file.open(path, options.appendToFile),
      append: (event) => file.write(event),
      drain: () => file.drain(),
      close: () => file.close(),
    };
  },
});
