// The comment for webpack keeps the module in the application's main file, since its extra chunks are often not
// deployed. It still runs only when it is first needed.
import { loadOnce } from "./load-once.ts";

type Online = typeof import("./online.ts");
let loaded: Online | undefined;

export const loadOnline = loadOnce(async () => {
  loaded = await import(/* webpackMode: "eager" */ "./online.ts");
  return loaded;
});

/** For code that runs only once a server has been reached, by when `loadOnline` has settled. */
export const online = () => loaded as Online;

const LOOK_MS = 10;
const LONGEST_WAIT_MS = 2000;

/** Node reads an application's ES modules asynchronously, so timers run while it is still loading. */
const isReadingFiles = () => process.getActiveResourcesInfo?.().some((kind) => /^FSReqPromise$|CloseReq$/.test(kind));

/** Settles once the application's modules have loaded, so that loading the client does not delay its start. */
export const applicationLoaded = loadOnce(async () => {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  while (isReadingFiles() && performance.now() < deadline) {
    await new Promise((resume) => setTimeout(resume, LOOK_MS).unref());
  }
});
