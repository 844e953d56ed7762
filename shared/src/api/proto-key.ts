export const PROTO_KEY_MESSAGE = '"__proto__" cannot be a key';

/**
 * The path to an object in parsed JSON that has the key `__proto__`, if one has. A schema drops that key without a
 * word, which would widen a condition, so the request is refused first.
 */
export function fieldWithProtoKey(value: unknown): string[] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (Object.hasOwn(value, "__proto__")) return [];
  for (const [key, inner] of Object.entries(value)) {
    const path = fieldWithProtoKey(inner);
    if (path) return [key, ...path];
  }
  return undefined;
}
