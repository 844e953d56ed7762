export interface LoadedModule {
  readonly filename: string;
  exports: unknown;
  readonly loaded?: boolean;
}

/** The CommonJS modules that have finished loading, by their paths. Empty where the runtime does not list them. */
export function moduleCache(): Readonly<Record<string, LoadedModule | undefined>> {
  return (process.getBuiltinModule?.("node:module") as { _cache?: Record<string, LoadedModule> })?._cache ?? {};
}

export function loadedModules(): LoadedModule[] {
  return Object.values(moduleCache()).filter((module): module is LoadedModule =>
    Boolean(module?.loaded && module.filename),
  );
}
