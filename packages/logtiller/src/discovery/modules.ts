import Module from "node:module";
import { type LoadedModule, loadedModules } from "../bridges/common/loaded-modules.ts";

type Load = (this: LoadedModule, ...parameters: unknown[]) => unknown;

/** After start-up, by when Bun has loaded what the application imports. */
const SECOND_LOOK_MS = 200;

/**
 * Reports each CommonJS module as it finishes loading, before whoever asked for it gets it, and those that have loaded
 * already. Node loads a CommonJS package in the same way for `import`, so no loader thread is needed.
 */
export function watchModules(report: (module: LoadedModule) => void): void {
  const { prototype, _extensions: extensions } = Module as unknown as {
    prototype: { load: Load };
    _extensions: Record<string, Load>;
  };
  const reportLoaded = () => loadedModules().forEach(report);

  if (process.versions.bun) {
    // Bun calls only this, and only for `require`.
    const load = extensions[".js"] as Load;
    extensions[".js"] = function (module, ...rest) {
      const result = load.call(this, module, ...rest);
      report(module as LoadedModule);
      return result;
    };
    setTimeout(reportLoaded, SECOND_LOOK_MS).unref();
  } else {
    const { load } = prototype;
    prototype.load = function (...parameters) {
      const result = load.apply(this, parameters);
      report(this);
      return result;
    };
  }
  reportLoaded();
}
