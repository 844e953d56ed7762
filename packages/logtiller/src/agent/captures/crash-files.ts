import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CaptureUpload } from "@logtiller/shared/protocol/agent";
import { describeCause, reportFault } from "../../core/faults.ts";
import type { AgentSettings } from "../options.ts";
import type { Parcel } from "./uploads.ts";

/** A process that crashes at every start must not fill the disk. */
const FILES_KEPT = 5;
/** After this long, whoever claimed a file is taken to have died. The server stores a repeated upload once. */
const CLAIM_MS = 120_000;
/** `<time>-<capture id>.json`, then the time of a claim. */
const FILE_NAME = /^(\d+-[\da-f-]{36}\.json)(?:\.(\d+))?$/;

/** @throws Error if another user could read what is put there, or plant a file. */
function checkPrivate(folder: string): void {
  const found = lstatSync(folder);
  const user = process.getuid?.();
  if (!found.isDirectory() || (user !== undefined && (found.uid !== user || (found.mode & 0o077) !== 0))) {
    throw new Error(`${folder} is not a folder that only this user can open`);
  }
}

/** The crash dumps of one service's processes, in a folder that only their user can open. */
export class CrashFiles {
  readonly #parent: string;
  readonly #inSharedFolder: boolean;
  readonly #identity: string;

  constructor({ url, environment, service, lastWordsFolder }: AgentSettings) {
    this.#parent = lastWordsFolder || join(tmpdir(), `logtiller-${process.getuid?.() ?? "user"}`);
    this.#inSharedFolder = !lastWordsFolder;
    this.#identity = JSON.stringify([url, environment, service]);
  }

  /** Worked out when it is needed, since loading the hash would delay the application's start. */
  get #folder(): string {
    const hash = process.getBuiltinModule("node:crypto").createHash("sha256").update(this.#identity);
    return join(this.#parent, hash.digest("hex").slice(0, 16));
  }

  /** The shared temporary folder is anyone's, so ours in it is checked as well. */
  get #guarded(): string[] {
    return this.#inSharedFolder ? [this.#parent, this.#folder] : [this.#folder];
  }

  /** Synchronous, for a dying process. The file appears whole or not at all. */
  write(capture: CaptureUpload): void {
    for (const folder of this.#guarded) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      checkPrivate(folder);
    }
    const path = join(this.#folder, `${Math.round(capture.time)}-${capture.id}.json`);
    try {
      writeFileSync(`${path}.part`, JSON.stringify(capture), { mode: 0o600, flag: "wx" });
      renameSync(`${path}.part`, path);
    } finally {
      rmSync(`${path}.part`, { force: true });
    }
    for (const name of this.#names().slice(0, -FILES_KEPT)) rmSync(join(this.#folder, name), { force: true });
  }

  /** What earlier processes left, oldest first. Never throws. */
  waiting(): Parcel[] {
    try {
      if (!lstatSync(this.#folder, { throwIfNoEntry: false })) return [];
      this.#guarded.forEach(checkPrivate);
      return this.#names()
        .filter((name) => Math.abs(Date.now() - Number(FILE_NAME.exec(name)?.[2] ?? 0)) > CLAIM_MS)
        .map((name) => this.#parcel(name));
    } catch (cause) {
      reportFault(`Crash dumps cannot be read: ${describeCause(cause)}`);
      return [];
    }
  }

  #names(): string[] {
    return readdirSync(this.#folder)
      .filter((name) => FILE_NAME.test(name))
      .sort();
  }

  #parcel(name: string): Parcel {
    const unclaimed = join(this.#folder, name.replace(FILE_NAME, "$1"));
    let path = join(this.#folder, name);
    let corrupt = false;
    let claimed = false;
    return {
      async read() {
        try {
          // Only one of the instances that start together can rename it.
          const claim = `${unclaimed}.${Date.now()}`;
          claimed = false;
          renameSync(path, claim);
          path = claim;
          claimed = true;
          return JSON.parse(await process.getBuiltinModule("node:fs/promises").readFile(path, "utf8")) as CaptureUpload;
        } catch (cause) {
          corrupt = cause instanceof SyntaxError;
          if (claimed) reportFault(`The crash dump in ${unclaimed} cannot be read: ${describeCause(cause)}`);
          return undefined;
        }
      },
      done(stored) {
        try {
          if (stored || corrupt) rmSync(path, { force: true });
          else if (claimed) renameSync(path, unclaimed);
        } catch (cause) {
          reportFault(cause);
        }
      },
    };
  }
}
