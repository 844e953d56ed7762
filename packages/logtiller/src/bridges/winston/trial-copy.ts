import type { Info } from "./internals.ts";

const LIMITS = { depth: 32, values: 10_000 } as const;

const isPlain = (value: unknown): value is object =>
  typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));

/**
 * An entry for a format to be tried on. Formats change what is inside an entry too (`splat()` empties its list of
 * arguments), which the transport's real run and the application must not see. So plain objects and arrays are copied,
 * within limits; instances of classes are shared.
 */
export function trialCopy(info: Info): Info {
  const copies = new Map<object, object>();
  let left: number = LIMITS.values;

  function copy(value: unknown, depth: number): unknown {
    if (!Array.isArray(value) && !isPlain(value)) return value;
    const known = copies.get(value);
    if (known || depth > LIMITS.depth || left <= 0) return known ?? value;
    if (Array.isArray(value) && value.length > left) return value;
    const made: object = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
    copies.set(value, made);
    const keys = Reflect.ownKeys(value);
    left -= keys.length;
    for (const key of keys) {
      const descriptor = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      if ("value" in descriptor) descriptor.value = copy(descriptor.value, depth + 1);
      Object.defineProperty(made, key, descriptor);
    }
    return made;
  }

  return copy({ ...info }, 0) as Info;
}
