import { addNotice, notBridged } from "../agent/discovered.ts";

export type VersionRange = readonly [lowest: string, highestMajor: number];

/** If it is not, a notice says so. */
export function isSupported(name: string, version: string, [lowest, highest]: VersionRange): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  const [lowestMajor = 0, lowestMinor = 0] = lowest.split(".").map(Number);
  if (major <= highest && (major > lowestMajor || (major === lowestMajor && minor >= lowestMinor))) return true;
  const first = lowest.replace(/\.0$/, "");
  const range = first === String(highest) ? `version ${first}` : `versions ${first} to ${highest}`;
  const advice = major > highest ? "Upgrade Logtiller's agent." : `Upgrade ${name}, or the dependency that brings it.`;
  addNotice({
    code: "unsupported-version",
    message: `${name} ${version} is not bridged, so its loggers are missing here. The agent supports ${range}. ${advice}`,
  });
  return false;
}

/** Finding a library runs within the application's own `require`, which must not fail because of it. */
export function guarded(library: string, find: () => void): void {
  try {
    find();
  } catch (cause) {
    addNotice(notBridged(cause, library));
  }
}
