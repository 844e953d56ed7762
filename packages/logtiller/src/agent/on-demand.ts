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

export const loadDial = once(() => import(/* webpackMode: "eager" */ "./connection/dial.ts"));
export const loadRegexEngine = once(() => import(/* webpackMode: "eager" */ "./regex-engine.ts"));
