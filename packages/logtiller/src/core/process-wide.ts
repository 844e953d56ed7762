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
  Object.defineProperty(globalThis, symbol, { value });
  return value;
}
