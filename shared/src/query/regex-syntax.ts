/**
 * Why RE2 would refuse a pattern, as far as JavaScript's own parser can tell. It only compiles, and never runs, the
 * pattern. The server has the last word: see `re2.ts`.
 */
export function regexSyntaxProblem(pattern: string): string | undefined {
  const unquoted = pattern.replace(/\\Q.*?(?:\\E|$)|\\./gs, (part) => (part.startsWith("\\Q") ? "q" : part));
  const structure = unquoted.replace(/\\[^1-9k]|\\\d{3}|\[(?:[^\]\\]|\\.)*\]/gs, "x");
  if (/\(\?<?[=!]/.test(structure)) return "looking ahead or behind is not supported";
  if (/\\[1-9k]/.test(structure)) return "back-references are not supported";
  try {
    new RegExp(
      unquoted
        .replace(/\(\?[imsU-]+\)|\\x\{\w+\}/g, "x")
        .replace(/\(\?[imsU-]+:/g, "(?:")
        .replaceAll("(?P<", "(?<"),
    );
    return undefined;
  } catch (cause) {
    return (cause as Error).message.split(": ").at(-1)?.toLowerCase();
  }
}
