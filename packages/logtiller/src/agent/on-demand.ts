// The parts of the agent that are slow to load. The comments for webpack keep them in the application's main file, since
// its extra chunks are often not deployed; they still run only when they are first needed.

/** Loads once. A failure is not kept, since its cause may pass, as when the process is out of file descriptors. */
function once<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let loading: Promise<Module> | undefined;
  return () => {
    loading ??= load().catch((cause) => {
      loading = undefined;
      throw cause;
    });
    return loading;
  };
}

type Online = typeof import("./online.ts");
let loaded: Online | undefined;

export const loadOnline = once(async () => {
  loaded = await import(/* webpackMode: "eager" */ "./online.ts");
  return loaded;
});

/** For code that runs only once a server has been reached, by when `loadOnline` has settled. */
export const online = () => loaded as Online;

export const loadRegexEngine = once(() => import(/* webpackMode: "eager" */ "./regex-engine.ts"));

const LOOK_MS = 10;
const LONGEST_WAIT_MS = 2000;

/** Node reads an application's ES modules asynchronously, so timers run while it is still loading. */
const isReadingFiles = () => process.getActiveResourcesInfo?.().some((kind) => /^FSReqPromise$|CloseReq$/.test(kind));

/** Settles once the application's modules have loaded, so that loading the client does not delay its start. */
export const applicationLoaded = once(async () => {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  while (isReadingFiles() && performance.now() < deadline) {
    await new Promise((resume) => setTimeout(resume, LOOK_MS).unref());
  }
});
