import { processWide } from "../../core/process-wide.ts";

/**
 * `depth` is above zero while a bridged library writes an event that its own bridge records. The `console` bridge lets
 * such a line through untouched, so that it is recorded once.
 */
export const libraryOutput = processWide("libraryOutput", () => ({ depth: 0 }));

export function asLibraryOutput<Result>(write: () => Result): Result {
  libraryOutput.depth++;
  try {
    return write();
  } finally {
    libraryOutput.depth--;
  }
}
