import { parentName } from "../../logger-names.ts";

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

/** Finds the name that someone most likely meant: in another case, misspelt, or without its first parts. */
export function nearNameFinder(names: Iterable<string>): (typed: string) => string | undefined {
  // An ancestor takes a level even where only its descendants are listed.
  const known = new Set<string>();
  for (const whole of names) {
    for (let name: string | null = whole; name !== null && !known.has(name); name = parentName(name)) known.add(name);
  }
  const candidates = [...known].sort().map((name) => ({ name, folded: fold(name) }));

  return (typed) => {
    if (known.has(typed)) return undefined;
    const wanted = fold(typed);
    const ending = `.${wanted}`;
    const lastPart = wanted.length - wanted.lastIndexOf(".") - 1;
    const first = (test: (folded: string) => boolean) => candidates.find(({ folded }) => test(folded))?.name;
    return (
      first((name) => name === wanted) ??
      first((name) => lastPart > 2 && withinEdits(name, wanted, 1)) ??
      first((name) => name.endsWith(ending)) ??
      first((name) => lastPart > 5 && withinEdits(name, wanted, 2))
    );
  };
}
