import { lstatSync, readlinkSync } from "node:fs";
import { dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import type { Reach } from "../../core/components.ts";
import type { Policy } from "../options.ts";

const MAX_LINKS = 40;

/**
 * Where the system would really write, for a path that need not exist: each symbolic link is followed, dangling or not,
 * and `..` applies to what the link led to.
 * @throws Error for a loop of links, or a folder that cannot be read.
 */
export function realLocation(path: string): string {
  const steps = (text: string) => text.slice(parse(text).root.length).split(sep === "/" ? "/" : /[\\/]/);
  const start = isAbsolute(path) ? path : `${process.cwd()}${sep}${path}`;
  const pending = steps(start);
  let current = parse(start).root;
  let links = 0;
  for (let step = pending.shift(); step !== undefined; step = pending.shift()) {
    const next = step === ".." ? dirname(current) : join(current, step);
    if (!lstatSync(next, { throwIfNoEntry: false })?.isSymbolicLink()) current = next;
    else if (++links > MAX_LINKS) throw new Error(`"${path}" leads through too many symbolic links.`);
    else {
      const target = readlinkSync(next);
      if (isAbsolute(target)) current = parse(target).root;
      pending.unshift(...steps(target));
    }
  }
  return current;
}

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== "" && way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function allowsFile(file: string, folders: readonly string[]): boolean {
  const allowed = folders.map(realLocation);
  // An appender may tidy `..` away before it opens the file, or leave that to the system. Both must end inside.
  return [file, resolve(file)].map(realLocation).every((path) => allowed.some((folder) => isInside(path, folder)));
}

function allowsDestination(destination: string, allowed: readonly string[]): boolean {
  const wanted = destination.toLowerCase();
  const host = wanted.slice(0, wanted.lastIndexOf(":"));
  return allowed
    .map((entry) => entry.toLowerCase())
    .some((entry) => [wanted, host].includes(entry) || `[${entry}]` === host);
}

/** Why the application's allow-lists forbid an appender that touches this, if they do. */
export function refuseReach({ files = [], destinations = [] }: Reach, policy: Policy): string | undefined {
  const file = files.find((path) => !allowsFile(path, policy.allowedFolders));
  if (file !== undefined) {
    return `"${file}" is outside the folders that the console may write to. To allow it, the application adds the folder to its agent's option "allowedFolders".`;
  }
  const destination = destinations.find((address) => !allowsDestination(address, policy.allowedDestinations));
  if (destination !== undefined) {
    return `The console may not send events to ${destination}. To allow it, the application adds it to its agent's option "allowedDestinations".`;
  }
  return undefined;
}
