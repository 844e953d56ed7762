import { processWide } from "../../core/process-wide.ts";
import { type FileVersions, UNREADABLE, versionOf } from "./read.ts";

/** A change is loaded once two polls in a row see the same version, so that a half-saved file is not read. */
const POLL_MS = 250;

const current = processWide<{ stop?: () => void }>("watch", () => ({}));

export function stopWatching(): void {
  current.stop?.();
  current.stop = undefined;
}

async function pollVersions(files: Iterable<string>): Promise<string> {
  const { stat } = process.getBuiltinModule("node:fs/promises");
  const versions = Array.from(files, (file) => stat(file, { bigint: true }).then(versionOf, () => UNREADABLE));
  return (await Promise.all(versions)).join(" ");
}

/**
 * Calls `reload` when any of the files has changed, in place of any earlier watch. It polls the paths, because change
 * notifications are lost when an editor renames over the file, a link above it is swapped, or it is on a mounted share.
 * @param reload Never throws, and returns the files to watch from then on.
 */
export function watchFiles(initial: FileVersions, reload: () => FileVersions): void {
  stopWatching();
  let loaded = initial;
  let previous: string | undefined;
  let stopped = false;
  const timer = setTimeout(async () => {
    const seen = await pollVersions(loaded.keys());
    if (stopped) return;
    if (seen === previous && seen !== [...loaded.values()].join(" ")) loaded = reload();
    previous = seen;
    if (!stopped) timer.refresh();
  }, POLL_MS).unref();
  current.stop = () => {
    stopped = true;
    clearTimeout(timer);
  };
}
