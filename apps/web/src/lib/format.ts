const whole = new Intl.NumberFormat("en");
const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });

export const formatCount = (count: number) => whole.format(count);

/** Two significant digits: "4,100". */
export const formatRoughly = (amount: number) => (amount > 0 && amount < 0.1 ? "0.1" : rough.format(amount));

/** Fits a narrow column: "0.4/s", "4.1K/s". */
export const formatRate = (perSecond: number) =>
  perSecond > 0 && perSecond < 0.1 ? "<0.1/s" : `${compact.format(Math.round(perSecond * 10) / 10)}/s`;

/** Fits a narrow column: "412", "4.1K". */
export const formatCompact = (count: number) => (count < 1000 ? String(count) : compact.format(count));

/** "1 instance", "3 instances". */
export const plural = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** "a, b and 3 more". */
export function formatList(names: readonly string[], most = 3): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

/** The root has no name, and a logger may be called "root" or "". */
export const loggerLabel = (name: string | null) => (name === null ? "(root)" : name === "" ? '""' : name);
