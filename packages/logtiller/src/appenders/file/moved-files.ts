import { fs } from "../support/system.ts";

/** A compressor that has read a file to its end deletes it within this time. */
const WATCH_MS = 5000;

/**
 * Files that were written just after something moved them. If one is then compressed and deleted, the compressor may
 * have finished reading before those writes, so its descriptor is held for a while to see whether it is deleted.
 */
export class MovedFiles {
  readonly #watched = new Set<() => void>();

  /** Takes over the descriptor, and closes it. */
  watch(descriptor: number, onDeleted: () => void): void {
    const finish = () => {
      clearTimeout(timer);
      this.#watched.delete(finish);
      try {
        if (fs.fstatSync(descriptor).nlink === 0) onDeleted();
        fs.closeSync(descriptor);
      } catch {
        // On a network file system, the descriptor of a deleted file is stale.
        onDeleted();
      }
    };
    const timer = setTimeout(finish, WATCH_MS).unref();
    this.#watched.add(finish);
  }

  finishAll(): void {
    for (const finish of this.#watched) finish();
  }
}
