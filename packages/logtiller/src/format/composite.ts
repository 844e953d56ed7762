/** Formats .NET composite text such as "retry {0} of {1}". Never throws. */
export function formatComposite(format: string, values: readonly unknown[] | null): string {
  return format.replace(/\{(\d+)\}/g, (_, index) => String(values?.[Number(index)]));
}
