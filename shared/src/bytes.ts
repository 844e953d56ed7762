const UNITS = ["B", "KiB", "MiB", "GiB", "TiB"];

/** "812 B", "1.5 MiB", in steps of 1,024 as the limits are. */
export function formatBytes(bytes: number): string {
  const power = Math.max(0, Math.min(UNITS.length - 1, Math.floor(Math.log2(bytes) / 10)));
  const amount = bytes / 1024 ** power;
  return `${amount < 10 ? Math.round(amount * 10) / 10 : Math.round(amount)} ${UNITS[power]}`;
}
