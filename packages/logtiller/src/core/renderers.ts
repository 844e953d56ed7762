import { describeCause, reportFault } from "./faults.ts";
import { processWide } from "./process-wide.ts";

type Renderer = (value: never) => string;

const state = processWide("renderers", () => ({ byPrototype: new Map<object, Renderer>(), rendering: false }));

/**
 * Sets how instances of a class, and of its subclasses without a renderer of their own, appear as a message or a
 * property value. The `…Format` methods do not use renderers.
 */
export function registerRenderer<Value>(
  type: abstract new (...parameters: never[]) => Value,
  render: (value: Value) => string,
): void {
  state.byPrototype.set(type.prototype, render);
}

/** The text from the nearest renderer up the class hierarchy, if there is one and it succeeds. */
export function applyRenderer(value: object): string | undefined {
  // A renderer that logs its own argument would otherwise never return.
  if (state.byPrototype.size === 0 || state.rendering) return undefined;
  let prototype = Object.getPrototypeOf(value);
  // A proxy can make up a chain without end.
  for (let depth = 0; prototype !== null && depth < 100; depth++) {
    const render = state.byPrototype.get(prototype);
    if (render) return callRenderer(render, value);
    prototype = Object.getPrototypeOf(prototype);
  }
  return undefined;
}

/** Whether a class of this name has a renderer. Only for advice: bundlers rename classes. */
export function hasRendererNamed(className: string): boolean {
  return [...state.byPrototype.keys()].some((prototype) => prototype.constructor?.name === className);
}

/** Runs `action` as if no renderer were registered. */
export function withoutRenderers<Result>(action: () => Result): Result {
  const { rendering } = state;
  state.rendering = true;
  try {
    return action();
  } finally {
    state.rendering = rendering;
  }
}

function callRenderer(render: Renderer, value: object): string | undefined {
  state.rendering = true;
  try {
    return String(render(value as never));
  } catch (cause) {
    reportFault(`An object renderer threw: ${describeCause(cause)}`);
    return undefined;
  } finally {
    state.rendering = false;
  }
}
