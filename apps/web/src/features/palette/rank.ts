/** Lower is better; `undefined` when the word is not there. */
function scoreWord(text: string, word: string): number | undefined {
  if (text === word) return 0;
  if (text.startsWith(word)) return 1;
  const at = text.indexOf(word);
  if (at < 0) return undefined;
  return /[\p{L}\p{N}]/u.test(text.charAt(at - 1)) ? 3 : 2;
}

/**
 * The best `most` of the items whose label or detail holds every typed word, in any order and letter case. A label
 * counts for more than a detail, and a shorter one for more than a longer one.
 */
export function rank<Item extends { label: string; detail?: string }>(
  items: readonly Item[],
  typed: string,
  most: number,
): Item[] {
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return items.slice(0, most);
  const scored = items.flatMap((item) => {
    const label = item.label.toLowerCase();
    let score = label.length / 1000;
    for (const word of words) {
      const found = scoreWord(label, word) ?? (item.detail?.toLowerCase().includes(word) ? 4 : undefined);
      if (found === undefined) return [];
      score += found;
    }
    return [{ item, score }];
  });
  return scored
    .sort((a, b) => a.score - b.score)
    .slice(0, most)
    .map(({ item }) => item);
}
