// By path, because checking is the command's feature and not part of the library's public surface.
import { checkFile } from "../../../../../packages/logtiller/src/config/file/check.ts";
import { FileError } from "../../../../../packages/logtiller/src/config/file/source.ts";
import { printable, reportText } from "./text.ts";

const toJson = (value: unknown) => JSON.stringify(value, undefined, 2);

/** Prints a file's report, or why there is none. @returns The exit code. */
export function runCheck(file: string, json: boolean): number {
  try {
    const report = checkFile(file);
    console.log(json ? toJson(report) : reportText(report));
    return 0;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const described = { file: error.file, ...error.position, message: error.reason };
    if (json) console.log(toJson({ error: described, loggers: [], appenders: [], warnings: [] }));
    console.error(`logtiller: ${printable(error.message)}`);
    return 1;
  }
}
