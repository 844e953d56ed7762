/** Whether at most `edits` insertions, deletions, replacements or swaps of neighbours turn one text into the other. */
function withinEdits(a: string, b: string, edits: number): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  if (a === b) return true;
  if (edits === 0) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const skipping = (inA: number, inB: number) => withinEdits(a.slice(at + inA), b.slice(at + inB), edits - 1);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return skipping(1, 1) || skipping(1, 0) || skipping(0, 1) || (swapped && skipping(2, 2));
}

/** `debug` separates the parts of a name with colons, and a path with slashes. */
const fold = (name: string) => name.toLowerCase().replace(/[:/]/g, ".");

/** The name that someone who typed `typed` most likely meant: in another case, misspelt, or without its first parts. */
export function nearName(typed: string, names: Iterable<string>): string | undefined {
  const wanted = fold(typed);
  const depth = wanted.split(".").length;
  const lastPart = wanted.length - wanted.lastIndexOf(".") - 1;
  const tests = [
    (name: string) => name === wanted,
    (name: string) => lastPart > 2 && withinEdits(name, wanted, 1),
    (name: string) => name.endsWith(`.${wanted}`),
    (name: string) => lastPart > 5 && withinEdits(name, wanted, 2),
  ];
  let best: { name: string; rank: number } | undefined;
  for (const whole of names) {
    // An ancestor takes a level even where only its descendants are listed.
    const ancestor = whole.split(".", depth).join(".");
    for (const name of ancestor === whole ? [whole] : [ancestor, whole]) {
      const folded = fold(name);
      const rank = name === typed ? -1 : tests.findIndex((test) => test(folded));
      if (rank >= 0 && (!best || rank < best.rank || (rank === best.rank && name < best.name))) best = { name, rank };
    }
  }
  return best?.name;
}
