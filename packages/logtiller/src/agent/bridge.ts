import type { SourceFactory } from "./source.ts";

declare const opaque: unique symbol;

/** Another logging library, ready for `startAgent({ bridges })`. Made by `pinoBridge` and its kin. */
export interface Bridge {
  readonly [opaque]: "Bridge";
}

/** Registered, so that a bridge from `require` suits an agent from `import`. */
const FACTORY = Symbol.for("logtiller.bridge");

/** `factory` runs inside `startAgent`, once for each agent that is given the bridge. */
export function defineBridge(factory: SourceFactory): Bridge {
  return Object.freeze({ [FACTORY]: factory }) as unknown as Bridge;
}

/** `undefined` for anything that is not a bridge. */
export function factoryOf(bridge: unknown): SourceFactory | undefined {
  return (bridge as { [FACTORY]?: SourceFactory } | null | undefined)?.[FACTORY];
}
