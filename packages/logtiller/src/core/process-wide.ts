/** Jest empties the global objects of a test file that has ended, but for those so marked. An agent needs them to stop. */
export const KEPT_BY_JEST = Symbol.for("$$jest-protect-from-deletion");

/**
 * One value for the whole process, shared by every copy of this package: ESM and CommonJS, or two installed versions.
 * Whichever copy asks first creates it, so a later release may add to these values but never change their shape.
 */
export function processWide<Value>(key: string, create: () => Value): Value {
  const store = globalThis as unknown as Record<symbol, Value | undefined>;
  const symbol = Symbol.for(`logtiller.${key}`);
  const existing = store[symbol];
  if (existing !== undefined) return existing;
  const value = create();
  Reflect.defineProperty(Object(value), KEPT_BY_JEST, { value: [] });
  Object.defineProperty(globalThis, symbol, { value });
  return value;
}
