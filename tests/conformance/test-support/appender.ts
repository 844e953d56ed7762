import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Checker } from "../../../packages/logtiller/src/config/checker.ts";
import { refuseProblems } from "../../../packages/logtiller/src/config/problems.ts";
import { buildAppender } from "../../../packages/logtiller/src/core/install.ts";

/** An appender from its configuration, not yet opened. */
export function build(configuration) {
  const checker = new Checker();
  const definition = checker.appender(configuration, []);
  refuseProblems(checker.problems);
  return buildAppender("conformance", definition);
}

/** The layout's own text, and all that a file holds once its appender has opened, taken the event and closed. */
export async function layoutOutputs(layout, event) {
  const folder = mkdtempSync(join(tmpdir(), "logtiller-conformance-"));
  try {
    const file = join(folder, "out.log");
    // UTF-16 can hold the half of a surrogate pair that a width may leave.
    const { slot } = build({ type: "File", file, encoding: "utf-16", layout });
    slot.open();
    slot.offer(event);
    await slot.close();
    return { layout: slot.layout.format(event), appender: readFileSync(file, "utf16le").replace(/^\uFEFF/, "") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Applies `change` to both of a case's outputs. */
export const mapOutputs = ({ layout, appender }, change) => ({ layout: change(layout), appender: change(appender) });
