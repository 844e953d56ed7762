/** Bounds on one message, one error or one set of properties. Whatever is cut leaves a visible mark. */
export const VALUE_LIMITS = { depth: 10, entries: 1000, values: 10_000, characters: 8_000_000 } as const;

export function cutText(text: string, length: number): string {
  if (text.length <= length) return text;
  const splitsPair = (text.charCodeAt(length - 1) & 0xfc00) === 0xd800;
  const kept = splitsPair ? length - 1 : length;
  return `${text.slice(0, kept)}… [${text.length - kept} more characters]`;
}
